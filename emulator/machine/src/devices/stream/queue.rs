//! The messages that wait between two layers of a stream.

use std::collections::VecDeque;
use std::io::Read;

use sicemu_driver_api::{Error, Input, Message, Queues, Result};

/// Modules may multiply their data, so no more than this moves on at once.
pub(super) const LARGEST_MESSAGE: usize = 16 << 10;

pub(super) enum Item {
    Data(VecDeque<u8>),
    EndOfRecord,
    End,
    /// It goes up behind the bytes that came before it, since the stream reads ahead of the program.
    Failure(Error),
}

impl Item {
    pub(super) fn message(&mut self) -> Result<Message<'_>> {
        match self {
            Item::Data(bytes) => Ok(Message::Data(bytes.make_contiguous())),
            Item::EndOfRecord => Ok(Message::EndOfRecord),
            Item::End => Ok(Message::End),
            Item::Failure(error) => Err(error.clone()),
        }
    }
}

#[derive(Default)]
pub(super) struct Queue(pub(super) VecDeque<Item>);

impl Queue {
    pub(super) fn put(&mut self, message: Message) {
        match (message, self.0.back_mut()) {
            (Message::Data([]), _) => {}
            (Message::Data(bytes), Some(Item::Data(last))) => last.extend(bytes),
            (Message::Data(bytes), _) => self.0.push_back(Item::Data(bytes.to_vec().into())),
            (Message::EndOfRecord, _) => self.0.push_back(Item::EndOfRecord),
            _ => self.0.push_back(Item::End),
        }
    }

    pub(super) fn take_piece(&mut self) -> Option<Item> {
        match self.0.front_mut()? {
            Item::Data(bytes) if bytes.len() > LARGEST_MESSAGE => {
                Some(Item::Data(bytes.drain(..LARGEST_MESSAGE).collect()))
            }
            _ => self.0.pop_front(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A mark counts as a byte.
    pub(super) fn size(&self) -> usize {
        self.0.iter().map(|item| if let Item::Data(bytes) = item { bytes.len() } else { 1 }).sum()
    }

    pub(super) fn has_ended(&self) -> bool {
        self.0.iter().any(|item| matches!(item, Item::End | Item::Failure(_)))
    }

    /// Whether [`Queue::take`] has anything to give.
    ///
    /// A record's last byte and its end must be read together. So where `awaits_ends`, a byte needs something after it.
    pub(super) fn has_input(&mut self, awaits_ends: bool) -> bool {
        while self.0.pop_front_if(|item| matches!(item, Item::EndOfRecord)).is_some() {}
        match self.0.front() {
            Some(Item::Data(bytes)) => !awaits_ends || bytes.len() > 1 || self.0.len() > 1,
            other => other.is_some(),
        }
    }

    /// Only after [`Queue::has_input`]. A failure stays, for every later read.
    pub(super) fn take(&mut self, buffer: &mut [u8], awaits_ends: bool) -> Result<Input> {
        let kept = usize::from(awaits_ends && self.0.len() == 1);
        let count = match self.0.front_mut() {
            Some(Item::Failure(error)) => return Err(error.clone()),
            Some(Item::Data(bytes)) => {
                let count = buffer.len().min(bytes.len() - kept);
                bytes.read_exact(&mut buffer[..count])?;
                if !bytes.is_empty() {
                    return Ok(Input::Bytes(count));
                }
                count
            }
            _ => 0,
        };
        self.0.pop_front();
        let ends_record = count > 0 && self.0.pop_front_if(|item| matches!(item, Item::EndOfRecord)).is_some();
        Ok(if ends_record { Input::Record(count) } else { Input::Bytes(count) })
    }
}

/// Where one module's messages go.
pub(super) struct Neighbours<'a> {
    pub(super) above: &'a mut Queue,
    pub(super) below: &'a mut Queue,
}

impl Queues for Neighbours<'_> {
    fn up(&mut self, message: Message) {
        self.above.put(message);
    }

    fn down(&mut self, message: Message) {
        self.below.put(message);
    }
}

//! What a device has done in a future that the user gives up, and how it goes on from there.

use std::collections::VecDeque;

use sicemu_driver_api::{Input, Target};

use super::attachment::Attachment;
use super::port::Port;
use crate::Cycles;
use crate::log::{Reply, Request};

/// Input that is to be read again.
#[derive(Default)]
pub(super) struct LeftOver(VecDeque<Piece>);

/// With no bytes, it is the end of the input.
struct Piece {
    bytes: VecDeque<u8>,
    ends_record: bool,
}

impl LeftOver {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn bytes(&self) -> impl Iterator<Item = u8> {
        self.0.iter().flat_map(|piece| piece.bytes.iter().copied())
    }

    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Option<Input> {
        let piece = self.0.front_mut()?;
        let count = piece.bytes.len().min(buffer.len());
        buffer.iter_mut().zip(piece.bytes.drain(..count)).for_each(|(place, byte)| *place = byte);
        let ends_record = self.0.pop_front_if(|piece| piece.bytes.is_empty()).is_some_and(|piece| piece.ends_record);
        Some(if ends_record { Input::Record(count) } else { Input::Bytes(count) })
    }

    fn add(&mut self, bytes: &[u8], ends_record: bool) {
        match self.0.back_mut().filter(|last| !last.ends_record && last.bytes.is_empty() == bytes.is_empty()) {
            Some(last) => {
                last.bytes.extend(bytes);
                last.ends_record = ends_record;
            }
            None => self.0.push_back(Piece { bytes: bytes.to_vec().into(), ends_record }),
        }
    }
}

#[derive(Default)]
pub(super) struct Future {
    input: LeftOver,
    written: usize,
    has_ended_record: bool,
    has_been_busy: bool,
    has_moved: bool,
}

impl Future {
    pub(super) fn note(&mut self, request: Request, reply: Reply, bytes: &[u8]) {
        match (request, reply) {
            (Request::Read, Reply::Bytes(_) | Reply::End) => self.input.add(bytes, false),
            (Request::Read, Reply::Record(_)) => self.input.add(bytes, true),
            (Request::Write, Reply::Bytes(count)) => self.written += count,
            (Request::EndRecord, _) => self.has_ended_record = true,
            (Request::Ready, Reply::Cycles(_)) => self.has_been_busy = true,
            (Request::Control | Request::WriteBlock | Request::Unread, Reply::Yes | Reply::Cycles(_)) => {
                self.has_moved = true
            }
            _ => {}
        }
    }

    /// The bytes that the program wrote in it. Those that were in the port's buffer were written before.
    pub(super) fn output(&self, port: &Port) -> usize {
        self.written.saturating_sub(port.output_length())
    }

    /// Whether what the device does from now on could depend on it, in more than input that is kept.
    pub(super) fn is_lasting(&self, port: &Port, Attachment { spec, is_default, .. }: &Attachment) -> bool {
        let (prologue, is_read) = (spec.driver.prologue(), port.stats.bytes_read > 0 || !self.input.is_empty());
        let holds_output = match prologue.target {
            // A default file has that mode even if it is only written.
            Target::File => spec.has_one_position() && (is_read || !is_default),
            _ => prologue.reads_back,
        };
        let has_output = self.output(port) > 0;
        self.has_moved
            || has_output && holds_output
            || spec.is_like_a_tape() && (has_output || self.has_ended_record || !self.input.is_empty())
    }

    /// It was `length` long.
    pub(super) fn hand_over(mut self, length: Cycles, port: &Port, attachment: &mut Attachment) {
        attachment.written_ahead += self.written.min(port.output_length());
        self.input.0.append(&mut attachment.left_over.0);
        attachment.left_over = self.input;
        if self.has_been_busy || self.written > 0 {
            attachment.clock_ahead += length;
        }
    }
}

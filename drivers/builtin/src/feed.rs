//! Input that can block, read on a thread of its own so that the machine stays free to stop.
//!
//! Bytes cross in a ring buffer. Channels carry the rest: that there is room again, and how the input ended.

use std::io::{self, Read};
use std::task::Waker;
use std::thread;

use crossbeam_channel::{Receiver, Sender, bounded};
use ringbuf::traits::{Consumer, Observer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};
use sicemu_driver_api::Input;

const CHUNK_BYTES: usize = 64 << 10;
const RING_BYTES: usize = 4 * CHUNK_BYTES;

pub(crate) struct Feed {
    ring: HeapCons<u8>,
    room: Sender<()>,
    ending: Receiver<io::Result<()>>,
    has_ended: bool,
}

impl Feed {
    /// `open` runs on the new thread too, since opening a named pipe blocks.
    pub(crate) fn start<R: Read>(
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
        waker: Waker,
    ) -> io::Result<Feed> {
        let (producer, ring) = HeapRb::new(RING_BYTES).split();
        let (room, has_room) = bounded(1);
        let (end, ending) = bounded(1);
        thread::Builder::new().name("input".to_owned()).spawn(move || {
            let outcome = open().and_then(|source| pump(source, producer, &has_room, &waker));
            // Nobody is listening if the run ended first.
            let _ = end.send(outcome);
            waker.wake();
        })?;
        Ok(Feed { ring, room, ending, has_ended: false })
    }

    /// Whether a read would give [`Input::Pending`].
    pub(crate) fn is_waiting(&self) -> bool {
        !self.is_complete() && self.ring.is_empty()
    }

    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> io::Result<Input> {
        // Checked first: the last bytes are in the ring before the ending is sent.
        let is_complete = self.is_complete();
        match self.ring.pop_slice(buffer) {
            0 if is_complete => {
                self.has_ended = true;
                self.ending.try_recv().unwrap_or(Ok(())).map(|()| Input::End)
            }
            0 => Ok(Input::Pending),
            count => {
                // A full channel already says that there is room.
                let _ = self.room.try_send(());
                Ok(Input::Bytes(count))
            }
        }
    }

    fn is_complete(&self) -> bool {
        self.has_ended || !self.ending.is_empty()
    }
}

fn pump(mut source: impl Read, mut ring: HeapProd<u8>, has_room: &Receiver<()>, waker: &Waker) -> io::Result<()> {
    let mut chunk = vec![0; CHUNK_BYTES];
    loop {
        while ring.vacant_len() < CHUNK_BYTES {
            if has_room.recv().is_err() {
                return Ok(());
            }
        }
        match source.read(&mut chunk) {
            Ok(0) => return Ok(()),
            Ok(count) => {
                ring.push_slice(&chunk[..count]);
                waker.wake_by_ref();
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

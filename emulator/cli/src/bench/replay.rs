//! Gives every run the same standard input.
//!
//! It is read only as fast as a run takes it, since it may be endless, or a pipe that nobody closes.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

const CHUNK_BYTES: usize = 16 << 10;
const MAX_MIB: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Replay {
    /// All that has been read. An empty chunk is the end.
    chunks: Arc<Mutex<Vec<Arc<[u8]>>>>,
    bytes: Arc<AtomicUsize>,
}

impl Replay {
    /// Writes it all to `run`, on a thread that ends when the run does or the input has.
    pub(super) fn feed(&self, mut run: impl Write + Send + 'static) -> io::Result<()> {
        let replay = self.clone();
        let mut chunks = (0..).map(move |index| replay.chunk(index)).take_while(|chunk| !chunk.is_empty());
        thread::Builder::new().spawn(move || chunks.try_for_each(|chunk| run.write_all(&chunk))).map(drop)
    }

    /// Past the limit a run has found an end that is none.
    pub(super) fn check(&self) -> io::Result<()> {
        let message =
            || format!("standard input is longer than the limit of {MAX_MIB} MiB; attach a file with --dev 00=FILE");
        if self.bytes.load(Ordering::Relaxed) > MAX_MIB << 20 { Err(io::Error::other(message())) } else { Ok(()) }
    }

    fn chunk(&self, index: usize) -> Arc<[u8]> {
        let chunks = || self.chunks.lock().unwrap_or_else(PoisonError::into_inner);
        let known = || chunks().get(index).cloned();
        known().unwrap_or_else(|| {
            // The thread of an earlier run may be waiting for this very chunk.
            let mut input = io::stdin().lock();
            known().unwrap_or_else(|| {
                let mut buffer = [0; CHUNK_BYTES];
                let outcomes = std::iter::repeat_with(|| input.read(&mut buffer));
                let is_final = |outcome: &io::Result<usize>| !matches!(outcome, Err(error) if error.kind() == io::ErrorKind::Interrupted);
                let length = outcomes.filter(is_final).map(Result::unwrap_or_default).next().unwrap_or(0);
                self.bytes.fetch_add(length, Ordering::Relaxed);
                let chunk: Arc<[u8]> = buffer[..self.check().map_or(0, |()| length)].into();
                chunks().push(chunk.clone());
                chunk
            })
        })
    }
}

//! Gives every run the same standard input.
//!
//! It is read only as fast as a run takes it, since it may be endless, or a pipe that nobody closes.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

const CHUNK_BYTES: usize = 16 << 10;

#[derive(Clone, Default)]
pub(super) struct Replay {
    /// All that has been read. An empty chunk is the end.
    chunks: Arc<Mutex<Vec<Arc<[u8]>>>>,
}

impl Replay {
    /// Writes it all to `run`, on a thread that ends when the run does or the input has.
    pub(super) fn feed(&self, mut run: impl Write + Send + 'static) -> io::Result<()> {
        let replay = self.clone();
        let mut chunks = (0..).map(move |index| replay.chunk(index)).take_while(|chunk| !chunk.is_empty());
        thread::Builder::new().spawn(move || chunks.try_for_each(|chunk| run.write_all(&chunk))).map(drop)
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
                let chunk: Arc<[u8]> = buffer[..length].into();
                chunks().push(chunk.clone());
                chunk
            })
        })
    }
}

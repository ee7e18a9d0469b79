//! The log of all that reaches the machine from outside: each driver's answers, and what the host does in its own time.
//!
//! A machine that has entries ahead of it takes them instead of asking again, and so does exactly what it did before.
//! The debugger goes back to earlier entries, and a recording is the same entries in a file.

mod entry;
mod file;

use std::ops::Range;

use sicemu_isa::Diagnostic;

pub(crate) use entry::{Description, DiskDescription, Ending, Entry, Event, Failure, Reply, Request, Stamp};
pub(crate) use file::{Conditions, Reader, Writer};

/// A place in the log, in bytes from its first entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Offset(u64);

#[derive(Default)]
pub(crate) struct Log {
    /// Each frame is an entry, the length of its bytes, and those bytes.
    frames: Vec<u8>,
    /// How much has been dropped from the front of the frames.
    forgotten: u64,
    cursor: usize,
    /// The entry at the cursor, and where its bytes are.
    next: Option<(Entry, Range<usize>)>,
    pub(crate) keeps_past: bool,
    /// A replay has been stopped before its recording's end, so there are no answers for closing the devices.
    pub(crate) is_left: bool,
    recording: Option<Writer>,
    replay: Option<Reader>,
    /// What is wrong with the file.
    trouble: Option<Diagnostic>,
}

impl Log {
    pub(crate) fn record(&mut self, writer: Writer) {
        self.recording = Some(writer);
    }

    pub(crate) fn replay(&mut self, reader: Reader) {
        self.replay = Some(reader);
        self.look_ahead();
    }

    pub(crate) fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    pub(crate) fn is_from_file(&self) -> bool {
        self.replay.is_some()
    }

    /// Whether answers come from here, and not from the drivers.
    #[inline]
    pub(crate) fn is_ahead(&self) -> bool {
        self.next.is_some() || self.is_from_file()
    }

    #[inline]
    pub(crate) fn offset(&self) -> Offset {
        Offset(self.forgotten + self.cursor as u64)
    }

    pub(crate) fn size(&self) -> usize {
        self.frames.len()
    }

    #[inline]
    pub(crate) fn next_event(&self) -> Option<(Stamp, &Event)> {
        match &self.next {
            Some((Entry::Event(stamp, event), _)) => Some((*stamp, event)),
            _ => None,
        }
    }

    /// Why the run cannot go on from here.
    #[inline]
    pub(crate) fn trouble(&self) -> Option<&Diagnostic> {
        self.trouble.as_ref().filter(|_| self.next.is_none())
    }

    /// Moves on, if `take` accepts the next entry with its bytes.
    pub(crate) fn take<T>(&mut self, take: impl FnOnce(&Entry, &[u8]) -> Option<T>) -> Option<T> {
        let (entry, bytes) = self.next.as_ref()?;
        let taken = take(entry, &self.frames[bytes.clone()])?;
        self.cursor = bytes.end;
        self.look_ahead();
        Some(taken)
    }

    /// There must be no entries ahead.
    pub(crate) fn add(&mut self, entry: &Entry, bytes: &[u8]) {
        self.drop_past();
        // Writing to a vector cannot fail.
        let _ = postcard::to_io(&(entry, bytes.len()), &mut self.frames);
        self.frames.extend_from_slice(bytes);
        if let Some(writer) = self.recording.as_mut().filter(|_| self.trouble.is_none()) {
            self.trouble = writer.add(&self.frames[self.cursor..]).err();
        }
        self.cursor = self.frames.len();
    }

    /// Makes the file hold all that has been added, in case the process is killed.
    pub(crate) fn save(&mut self) {
        if let Some(writer) = self.recording.as_mut().filter(|_| self.trouble.is_none()) {
            self.trouble = writer.save().err();
        }
    }

    /// Completes a recording, or checks that the one that has been replayed was whole.
    pub(crate) fn finish(&mut self) -> Option<Diagnostic> {
        let finished = self.recording.take().and_then(|writer| writer.finish().err());
        let is_whole = self.replay.as_ref().is_some_and(Reader::has_ended);
        self.trouble().filter(|_| !is_whole).cloned().or(finished)
    }

    /// For a replay that has gone its own way.
    pub(crate) fn mismatch(&self) -> Diagnostic {
        match &self.replay {
            Some(reader) => self.trouble().cloned().unwrap_or_else(|| reader.mismatch()),
            None => Diagnostic::error("the run does not repeat its own history").help("start again with `reload`"),
        }
    }

    /// `offset` must not have been forgotten.
    pub(crate) fn seek(&mut self, offset: Offset) {
        self.cursor = (offset.0 - self.forgotten) as usize;
        self.look_ahead();
    }

    pub(crate) fn forget_before(&mut self, offset: Offset) {
        let (count, present) = ((offset.0 - self.forgotten) as usize, self.offset());
        self.frames.drain(..count);
        self.forgotten = offset.0;
        self.seek(present);
    }

    /// How many bytes lie before `offset`.
    pub(crate) fn size_before(&self, offset: Offset) -> usize {
        (offset.0 - self.forgotten) as usize
    }

    pub(crate) fn future(&self) -> impl Iterator<Item = (Entry, &[u8])> {
        let entries = std::iter::successors(self.next.clone(), |(_, bytes)| self.entry_at(bytes.end));
        entries.map(|(entry, bytes)| (entry, &self.frames[bytes]))
    }

    pub(crate) fn drop_future(&mut self) {
        self.frames.truncate(self.cursor);
        self.frames.shrink_to_fit();
        self.next = None;
    }

    fn drop_past(&mut self) {
        if !self.keeps_past {
            self.forgotten += self.frames.len() as u64;
            self.frames.clear();
            self.cursor = 0;
        }
    }

    fn look_ahead(&mut self) {
        let is_reading = self.cursor == self.frames.len() && self.trouble.is_none() && self.is_from_file();
        if is_reading {
            self.drop_past();
            self.trouble = self.replay.as_mut().and_then(|reader| reader.append_frame(&mut self.frames).err());
        }
        self.next = self.entry_at(self.cursor);
        if is_reading && self.next.as_ref().is_none_or(|(_, bytes)| bytes.end != self.frames.len()) {
            self.drop_future();
            self.trouble = self.trouble.take().or(self.replay.as_ref().map(Reader::damage));
        }
    }

    fn entry_at(&self, index: usize) -> Option<(Entry, Range<usize>)> {
        let ((entry, length), rest) = postcard::take_from_bytes::<(Entry, usize)>(self.frames.get(index..)?).ok()?;
        let start = self.frames.len() - rest.len();
        (length <= rest.len()).then(|| (entry, start..start + length))
    }
}

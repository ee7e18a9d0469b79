//! Conversions that both sides of the border need. They are no part of the public interface.

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char};

use crate::abi::*;
use crate::{Kind, Message, Prologue, Target};

/// Each kind and its number in the table.
pub const KINDS: [(Kind, u32); 3] =
    [(Kind::Character, SICEMU_CHARACTER), (Kind::Block, SICEMU_BLOCK), (Kind::Module, SICEMU_MODULE)];

/// The same for targets.
pub const TARGETS: [(Target, u32); 4] = [
    (Target::None, SICEMU_TARGET_NONE),
    (Target::File, SICEMU_TARGET_FILE),
    (Target::Input, SICEMU_TARGET_INPUT),
    (Target::Terminal, SICEMU_TARGET_TERMINAL),
];

pub(super) fn flags_of(prologue: &Prologue) -> u32 {
    let flags = [
        (!prologue.is_batched, SICEMU_UNBATCHED),
        (prologue.is_live, SICEMU_LIVE),
        (prologue.keeps_records, SICEMU_KEEPS_RECORDS),
        (prologue.reads_back, SICEMU_READS_BACK),
        (prologue.defers_writing, SICEMU_DEFERS_WRITING),
    ];
    flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).sum()
}

/// The reverse.
pub fn set_flags(prologue: &mut Prologue, flags: u32) {
    prologue.is_batched = flags & SICEMU_UNBATCHED == 0;
    prologue.is_live = flags & SICEMU_LIVE != 0;
    prologue.keeps_records = flags & SICEMU_KEEPS_RECORDS != 0;
    prologue.reads_back = flags & SICEMU_READS_BACK != 0;
    prologue.defers_writing = flags & SICEMU_DEFERS_WRITING != 0;
}

/// A C string cannot hold 00, so any is left out.
pub fn c_string(text: impl AsRef<[u8]>) -> CString {
    CString::new(text.as_ref().iter().copied().filter(|&byte| byte != 0).collect::<Vec<_>>()).unwrap_or_default()
}

/// `None` for a null pointer.
///
/// # Safety
/// Any other must lead to a C string that lasts for `'a`.
pub unsafe fn text<'a>(pointer: *const c_char) -> Option<Cow<'a, str>> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy())
}

/// Empty for a null pointer.
///
/// # Safety
/// Any other must lead to `length` items that last for `'a`.
pub unsafe fn slice<'a, T>(pointer: *const T, length: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if pointer.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(pointer, length) } }
}

/// It lasts as long as `message` does.
pub fn pack(message: Message) -> SicemuMessage {
    let (kind, bytes) = match message {
        Message::Data(bytes) => (SICEMU_MESSAGE_DATA, bytes),
        Message::EndOfRecord => (SICEMU_MESSAGE_END_OF_RECORD, &[][..]),
        Message::End => (SICEMU_MESSAGE_END, &[][..]),
    };
    SicemuMessage { kind, bytes: bytes.as_ptr(), length: bytes.len() }
}

/// `None` for a kind that this release does not know.
///
/// # Safety
/// The bytes of a data message must last for `'a`.
pub unsafe fn unpack<'a>(message: SicemuMessage) -> Option<Message<'a>> {
    match message.kind {
        // SAFETY: the caller's promise.
        SICEMU_MESSAGE_DATA => Some(Message::Data(unsafe { slice(message.bytes, message.length) })),
        SICEMU_MESSAGE_END_OF_RECORD => Some(Message::EndOfRecord),
        SICEMU_MESSAGE_END => Some(Message::End),
        _ => None,
    }
}

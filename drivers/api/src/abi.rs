//! The C table that a plugin exports. `include/sicemu_driver.h` is generated from this file.
//!
//! A Rust plugin needs none of it: see [`export!`](crate::export!).
//!
//! A structure that has a `size` only ever grows at its end, and a field that an older plugin lacks counts as zero.
//! Every other structure, and every constant, stays as it is.

use std::ffi::{c_char, c_int, c_void};

/// Goes up when a plugin could come to need something that an earlier sicemu lacks.
pub const SICEMU_ABI_VERSION: u32 = 1;

/// An entry point's answer: done. From `ready`: a transfer can go ahead, or the input has ended.
pub const SICEMU_OK: c_int = 0;
/// From `read`: done, and the last byte ends a record.
pub const SICEMU_END_OF_RECORD: c_int = 1;
/// From `read`, or `ready` of a live source: nothing has arrived, and the waker will be used when something has.
pub const SICEMU_WAITING: c_int = 2;
/// The device does not work. Answer with `host->fail`, which gives the cause.
pub const SICEMU_FAILED: c_int = -1;
/// The program has asked for what the device does not do. Answer with `host->refuse`.
pub const SICEMU_REFUSED: c_int = -2;
/// The driver has found a bug in itself, as a Rust panic does. Call `host->fail` first.
pub const SICEMU_DEFECT: c_int = -3;

/// A driver's `kind`: it moves bytes in order.
pub const SICEMU_CHARACTER: u32 = 1;
/// It moves whole blocks, behind the buffer cache.
pub const SICEMU_BLOCK: u32 = 2;
/// It is a STREAMS module, which `push=` puts between a program and a character driver.
pub const SICEMU_MODULE: u32 = 3;

/// A driver's `target`: nothing stands between `NAME:` and the options.
pub const SICEMU_TARGET_NONE: u32 = 0;
/// The path of a file that it may write, or `-`, which should mean the standard streams. It is refused a file that the
/// run also uses elsewhere, unless it has an option `mode` and the user has made that `w`, `a` or `rw`.
pub const SICEMU_TARGET_FILE: u32 = 1;
/// The path of a file that it only reads.
pub const SICEMU_TARGET_INPUT: u32 = 2;
/// The same, but `-` if the user gives none; and it may write to standard output.
pub const SICEMU_TARGET_TERMINAL: u32 = 3;

/// One of a driver's `flags`: call it at the very cycle of each TD and transfer, a byte at a time.
pub const SICEMU_UNBATCHED: u32 = 1;
/// Its input comes from the outside world. For a module: it acts on input even while the program only writes.
pub const SICEMU_LIVE: u32 = 2;
/// It is told where each record that is written ends, and it ends each that is read.
pub const SICEMU_KEEPS_RECORDS: u32 = 4;
/// What is written can be read back: in the next run if its target is a file, and otherwise at once.
pub const SICEMU_READS_BACK: u32 = 8;
/// It leaves its file as it is until something is written, so it may read one that the run also uses elsewhere.
pub const SICEMU_DEFERS_WRITING: u32 = 16;

/// An option's `kind`: a decimal number from `min` to `max`.
pub const SICEMU_OPTION_NUMBER: u32 = 1;
/// One or two hex digits.
pub const SICEMU_OPTION_BYTE: u32 = 2;
/// One of `choices`.
pub const SICEMU_OPTION_CHOICE: u32 = 3;
/// `on` or `off`.
pub const SICEMU_OPTION_FLAG: u32 = 4;
/// Any text without a comma.
pub const SICEMU_OPTION_TEXT: u32 = 5;

/// A message's `kind`: bytes. Where they are cut into messages means nothing.
pub const SICEMU_MESSAGE_DATA: u32 = 0;
/// The bytes before it make a record.
pub const SICEMU_MESSAGE_END_OF_RECORD: u32 = 1;
/// The end of the input or the output. Send on whatever has been held back, and then this.
pub const SICEMU_MESSAGE_END: u32 = 2;

/// Declares an option.
#[repr(C)]
pub struct SicemuOption {
    /// The key in `key=value`.
    pub name: *const c_char,
    /// What it does, in a few words.
    pub summary: *const c_char,
    /// A `SICEMU_OPTION_` constant.
    pub kind: u32,
    /// The default, as a user would write it.
    pub default_value: *const c_char,
    /// The smallest number allowed.
    pub min: u64,
    /// The largest.
    pub max: u64,
    /// The words of a choice, as in `"fast|slow"`.
    pub choices: *const c_char,
}

/// Declares a channel command that goes to `control`.
#[repr(C)]
pub struct SicemuCommand {
    /// From 3 to 15; from 5 for a block driver.
    pub code: u8,
    /// What it does, in a few words.
    pub summary: *const c_char,
}

/// The value of an option, which is valid for its kind.
#[repr(C)]
pub struct SicemuValue {
    /// As the user wrote it, or else the default.
    pub text: *const c_char,
    /// The number, the byte, the index of the choice, or 1 for `on`.
    pub number: u64,
    /// Whether the user wrote it.
    pub is_given: bool,
}

/// What the user wrote after `NAME:`. Copy what is needed after the call.
#[repr(C)]
pub struct SicemuSettings {
    /// The size of this structure.
    pub size: u32,
    /// The path, or null for a driver without a target.
    pub target: *const c_char,
    /// One for each option, in the order of their declaration.
    pub values: *const SicemuValue,
    /// The driver's `context`.
    pub context: *const c_void,
}

/// Wakes a machine that waits. It can be copied, and used from any thread at any time.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SicemuWaker {
    /// The argument of `wake`.
    pub context: *const c_void,
    /// Call it after the input has been stored.
    pub wake: unsafe extern "C" fn(context: *const c_void),
}

/// What travels along a stream.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SicemuMessage {
    /// A `SICEMU_MESSAGE_` constant. Pass on any that you do not know.
    pub kind: u32,
    /// The data, which lasts for the call only.
    pub bytes: *const u8,
    /// How many bytes that is.
    pub length: usize,
}

/// The machine's services. The pointer lasts for one call of an entry point, on that thread.
///
/// In `validate`, `save`, `restore`, `check_writable` and `can_put`, only `fail` and `refuse` work.
#[repr(C)]
pub struct SicemuHost {
    /// The size of this structure.
    pub size: u32,
    /// The simulated clock, in cycles. Only a live source may look at any other.
    pub now: u64,
    /// Notes the cause of a failure and, unless `help` is null, its fix. Gives `SICEMU_FAILED`.
    pub fail: unsafe extern "C" fn(host: *mut SicemuHost, cause: *const c_char, help: *const c_char) -> c_int,
    /// The same, giving `SICEMU_REFUSED`.
    pub refuse: unsafe extern "C" fn(host: *mut SicemuHost, cause: *const c_char, help: *const c_char) -> c_int,
    /// Tells the user something, on standard error.
    pub log: unsafe extern "C" fn(host: *mut SicemuHost, message: *const c_char),
    /// Gives the waker.
    pub waker: unsafe extern "C" fn(host: *mut SicemuHost) -> SicemuWaker,
    /// Sleeps, with the clock stopped, until the waker is used, or at most so long. It is for a write that has to wait.
    /// After Ctrl-C or the timeout it gives `SICEMU_FAILED`, which the entry point should give too.
    pub wait: unsafe extern "C" fn(host: *mut SicemuHost, milliseconds: u64) -> c_int,
    /// For a module's `up` and `down`: sends a copy of a message towards the program.
    pub send_up: unsafe extern "C" fn(host: *mut SicemuHost, message: SicemuMessage),
    /// The same, towards the driver.
    pub send_down: unsafe extern "C" fn(host: *mut SicemuHost, message: SicemuMessage),
}

/// One driver: its prologue, then its entry points. Leave at zero whatever it does not need.
///
/// Texts are UTF-8. A device gets one call at a time, but different devices may be called at once, from different
/// threads. Buffers belong to the machine.
#[repr(C)]
pub struct SicemuDriver {
    /// The size of this structure.
    pub size: u32,
    /// `SICEMU_CHARACTER`, `SICEMU_BLOCK` or `SICEMU_MODULE`.
    pub kind: u32,
    /// A `SICEMU_TARGET_` constant.
    pub target: u32,
    /// `SICEMU_UNBATCHED` and the flags after it, joined with `|`.
    pub flags: u32,
    /// What stands before the colon in `--dev`, or after `push=`.
    pub name: *const c_char,
    /// What it is, in a few words.
    pub summary: *const c_char,
    /// Options without which it does not open, such as `"blocks=64"`, for listings and checks.
    pub example: *const c_char,
    /// Its own options. `latency`, `eof`, `push` and `readahead` are the machine's.
    pub options: *const SicemuOption,
    /// How many there are.
    pub option_count: usize,
    /// The channel commands that `control` carries out.
    pub commands: *const SicemuCommand,
    /// How many there are.
    pub command_count: usize,
    /// Anything. It comes back in the settings.
    pub context: *const c_void,

    /// Refuses options that do not go together, before anything is opened.
    pub validate: Option<unsafe extern "C" fn(settings: *const SicemuSettings, host: *mut SicemuHost) -> c_int>,
    /// Required. Makes one device and sets `*state`, which every other entry point gets. Several may be open at once.
    pub open: Option<
        unsafe extern "C" fn(state: *mut *mut c_void, settings: *const SicemuSettings, host: *mut SicemuHost) -> c_int,
    >,
    /// Called once for each `open` that succeeded, however the run ends. It frees the state, even if it fails.
    pub close: Option<unsafe extern "C" fn(state: *mut c_void, host: *mut SicemuHost) -> c_int>,
    /// Carries out one of `commands`. `argument` is its address field, and `data` the memory that it names.
    /// A block driver sets `*cycles` to the time that this takes; a character driver says so through `ready`.
    pub control: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            code: u8,
            argument: u32,
            data: *mut u8,
            length: usize,
            cycles: *mut u64,
            host: *mut SicemuHost,
        ) -> c_int,
    >,
    /// Sets `*length` to the size of the device's state and, if `capacity` is enough, copies it to `buffer`.
    /// It is first called with a null `buffer`, to learn the size.
    pub save: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            buffer: *mut u8,
            capacity: usize,
            length: *mut usize,
            host: *mut SicemuHost,
        ) -> c_int,
    >,
    /// Goes back to a state that `save` gave.
    pub restore: Option<
        unsafe extern "C" fn(state: *mut c_void, bytes: *const u8, length: usize, host: *mut SicemuHost) -> c_int,
    >,

    /// Character: the answer to TD. A busy device sets `*busy_until` to the cycle on which it is ready, as
    /// `host->now` counts. To be asked after every byte it needs `SICEMU_UNBATCHED`.
    /// A live source is asked only on the way to a read.
    pub ready: Option<unsafe extern "C" fn(state: *mut c_void, busy_until: *mut u64, host: *mut SicemuHost) -> c_int>,
    /// Character: stores up to `capacity` bytes and sets `*count`. A count of 0 is the end of input.
    /// It never blocks, but gives `SICEMU_WAITING`.
    pub read: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            buffer: *mut u8,
            capacity: usize,
            count: *mut usize,
            host: *mut SicemuHost,
        ) -> c_int,
    >,
    /// Character: offers back the last bytes read, which the program has not used, before it turns to writing.
    /// A driver that reads and writes at one position steps back and sets `*is_taken`.
    /// Under modules it is asked once, with no bytes; if it sets `*is_taken`, it is not read ahead.
    pub unread: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            bytes: *const u8,
            length: usize,
            is_taken: *mut bool,
            host: *mut SicemuHost,
        ) -> c_int,
    >,
    /// Character: takes at least one of `bytes` and sets `*count`. The rest is offered again.
    pub write: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            bytes: *const u8,
            length: usize,
            count: *mut usize,
            host: *mut SicemuHost,
        ) -> c_int,
    >,
    /// Character, with `SICEMU_KEEPS_RECORDS`: what has been written since the last such call is a record.
    pub end_record: Option<unsafe extern "C" fn(state: *mut c_void, host: *mut SicemuHost) -> c_int>,

    /// Block, required: sets the number of blocks and the bytes in each, from 1 to 65536. It is asked once.
    pub geometry: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            blocks: *mut u32,
            block_size: *mut u32,
            host: *mut SicemuHost,
        ) -> c_int,
    >,
    /// Block: fails if the device is read-only. It is asked before the cache takes a write.
    pub check_writable: Option<unsafe extern "C" fn(state: *mut c_void, host: *mut SicemuHost) -> c_int>,
    /// Block, required: fills `buffer` from a block, or stores it there and leaves it unchanged.
    /// It sets `*cycles` to the time that this takes.
    pub strategy: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            block: u32,
            is_write: bool,
            buffer: *mut u8,
            length: usize,
            cycles: *mut u64,
            host: *mut SicemuHost,
        ) -> c_int,
    >,
    /// Block: makes all earlier writes last.
    pub sync: Option<unsafe extern "C" fn(state: *mut c_void, host: *mut SicemuHost) -> c_int>,

    /// Module: takes a message from the program's side. Without it, messages pass unchanged.
    pub down: Option<unsafe extern "C" fn(state: *mut c_void, message: SicemuMessage, host: *mut SicemuHost) -> c_int>,
    /// Module: takes a message from the driver's side.
    pub up: Option<unsafe extern "C" fn(state: *mut c_void, message: SicemuMessage, host: *mut SicemuHost) -> c_int>,
    /// Module: flow control. While it sets `*can_put` to false, nothing comes down and input keeps coming up.
    pub can_put: Option<unsafe extern "C" fn(state: *mut c_void, can_put: *mut bool, host: *mut SicemuHost) -> c_int>,
}

/// What `sicemu_plugin` returns. It and all that it points to must last, unchanged.
#[repr(C)]
pub struct SicemuPlugin {
    /// `SICEMU_ABI_VERSION`.
    pub abi_version: u32,
    /// The size of this structure.
    pub size: u32,
    /// The plugin's drivers and modules.
    pub drivers: *const *const SicemuDriver,
    /// How many there are.
    pub driver_count: usize,
}

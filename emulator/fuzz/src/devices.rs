//! The parser of `--dev`, the drivers behind it, and suites.

use std::sync::LazyLock;
use std::time::Duration;

use sicemu_drivers::{Contents, MemoryFile};
use sicemu_grader::{Orders, Suite};
use sicemu_isa::text;
use sicemu_machine::{Config, DeviceSpec, Machine, Program};

use crate::{check_message, language};

/// Uses device 10 in every way. The first bytes that it reads are its channel programs' commands and arguments.
const EXERCISE: &str = "
FIRST   LDX     #0
NEXT    TD      #0x10
        RD      #0x10
        STCH    BUF,X
        TIX     #20
        JLT     NEXT
        LDX     #0
ORDER   LDCH    BUF,X
        AND     #7
        SHIFTL  A,4
        STCH    PROG
        LDCH    BUF+1,X
        STCH    PROG+2
        STCH    PROG+5
        LDA     #1
        LDS     #PROG
        SIO
        TIO
        JEQ     *-1
        TIX     #19
        JLT     ORDER
        WD      #0x10
        RD      #0x10
HALT    J       HALT
PROG    WORD    0,0x800,0,0,0,0
BUF     RESB    20
        END     FIRST";

static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
    let assembly = sicemu_macrolib::assemble("p.asm".as_ref(), EXERCISE, &language::confined(&[]));
    Program::link(assembly.expect("it assembles").modules, None).expect("it links")
});

/// The first line is the option, and the rest is the device's input. Only devices in memory are opened.
pub(crate) fn device(bytes: &[u8]) -> bool {
    let (option, input) =
        bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |end| end + 1));
    let (option, all) = (String::from_utf8_lossy(option.trim_ascii_end()), sicemu_drivers::all());
    let parsed = DeviceSpec::parse(option.as_ref().as_ref(), &all).map_err(check_message);
    parsed.iter().filter_map(DeviceSpec::warning).for_each(check_message);

    let mut drivers =
        sicemu_drivers::in_memory(&Contents { input: Some(input.into()), output: Some(MemoryFile::default()) });
    drivers.extend(all.into_iter().filter(|driver| driver.prologue().name != "tcp"));
    let Some(device) = DeviceSpec::parse(option.as_ref().as_ref(), &drivers).ok() else { return parsed.is_ok() };
    if device.file().is_none() && !device.uses_standard_streams() {
        let mut config = Config::default();
        (config.limits.instructions, config.limits.timeout) = (Some(2000), Some(Duration::from_millis(100)));
        config.devices.push(device);
        let mut machine = Machine::new(PROGRAM.clone(), config).expect("it fits");
        machine.on_notice(|notice| check_message(notice));
        let stop = machine.run(None);
        machine.explain(&stop).iter().for_each(check_message);
    }
    true
}

/// Any text is a suite with cases, or is refused.
pub(crate) fn suite(bytes: &[u8]) -> bool {
    let orders = Orders { drivers: sicemu_drivers::all(), ..Orders::default() };
    let suite = Suite::parse(language::PATH.as_ref(), &text::decode(bytes), orders).map_err(check_message);
    suite.inspect(|suite| assert!(!suite.cases.is_empty())).is_ok()
}

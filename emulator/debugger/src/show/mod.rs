//! Puts the machine into words. All text that comes from the user's files is made printable here.

mod backtrace;
mod hardware;
mod values;

use sicemu_isa::text::Printable;
use sicemu_isa::{Address, Hex, Register};
use sicemu_machine::Registers;
use sicemu_machine::debugging::Debuggee;

pub(crate) use backtrace::backtrace;
pub(crate) use hardware::{cache, channels, devices, interrupts, summary};
pub(crate) use values::{number, quoted, register, value, variable};

use crate::hit::{Actor, Cause};
use crate::program::disassembly;

/// A label and any distance from it, as a command would take that; or else the address.
pub(crate) fn name(address: Address, debuggee: &Debuggee) -> String {
    let Some(label) = debuggee.program().label_at(address) else { return address.to_string() };
    let is_plain = |distance: &str| distance.len() == 1 && distance.starts_with(|digit: char| digit.is_ascii_digit());
    let in_hex = label.rsplit_once('+').filter(|(_, distance)| !is_plain(distance));
    Printable(&in_hex.map_or(label.clone(), |(name, distance)| format!("{name}+0x{distance}"))).to_string()
}

/// The line that the user wrote, or else the [`name`].
pub(crate) fn place(address: Address, debuggee: &Debuggee) -> String {
    let line = debuggee.program().source_map().line_at(address);
    line.map_or_else(|| name(address, debuggee), |line| Printable(&line.outermost().place().to_string()).to_string())
}

/// The address, the place and the statement, on one line. A `+` marks one that a macro has generated.
pub(crate) fn statement(address: Address, debuggee: &Debuggee) -> String {
    let (map, code) = (debuggee.program().source_map(), || disassembly(address, debuggee));
    let Some(line) = map.line_at(address) else {
        let label = debuggee.program().label_at(address).map(|_| name(address, debuggee) + "  ");
        return format!("{address}  {}{}", label.unwrap_or_default(), code());
    };
    let mark = if line.call().is_some() { "+" } else { "" };
    let body =
        if line.call().is_some() && !line.is_built_in() { format!("  ({})", line.place()) } else { String::new() };
    let text = format!("{address}  {}{mark}  {}", place(address, debuggee), Printable(&(line.text() + &body)));
    let loaded = debuggee.program().code_map().statement_at(address).map(|statement| statement.instruction);
    if loaded == debuggee.instruction_at(address) && loaded.is_some() {
        text
    } else {
        format!("{text}  (runs as {})", code())
    }
}

/// The [`statement`], after the macro call that it comes from.
pub(crate) fn location(address: Address, debuggee: &Debuggee) -> String {
    let line = debuggee.program().source_map().line_at(address).filter(|line| line.call().is_some());
    let call =
        line.map(|line| format!("        {}   {}\n", place(address, debuggee), Printable(&line.outermost().text())));
    call.unwrap_or_default() + &statement(address, debuggee)
}

/// The registers that differ, apart from PC.
pub(crate) fn changes(before: &Registers, after: &Registers) -> String {
    let is_new =
        |register| !matches!(register, Register::PC | Register::SW) && before.hex(register) != after.hex(register);
    let status = |registers: &Registers| registers.status_with(b'=');
    let list = after.list(|register| is_new(register) || register == Register::SW && status(before) != status(after));
    match after.condition_sign() {
        sign if sign != before.condition_sign() => format!("{list} CC='{}'", char::from(sign)).trim_start().to_owned(),
        _ => list,
    }
}

pub(crate) fn actor(actor: Actor, debuggee: &Debuggee) -> String {
    match actor {
        Actor::Instruction(address) => statement(address, debuggee),
        Actor::Channel(number) => format!("channel {number}"),
        Actor::Interrupt(class) => format!("the {} interrupt", class.title()),
        Actor::MappedDevice => "the keyboard or the vertical sync".to_owned(),
        Actor::User => "your `set`".to_owned(),
    }
}

/// A transfer, a channel's end or an interrupt. It is empty for any other cause.
pub(crate) fn event(cause: &Cause, debuggee: &Debuggee) -> String {
    match *cause {
        Cause::Transfer { device, is_read, count, first, by } => {
            let (verb, way) = if is_read { ("reads", "from") } else { ("writes", "to") };
            let more = if count > first.bytes().len() { "..." } else { "" };
            let (who, what) = match by {
                Actor::Instruction(address) => (place(address, debuggee), Hex(first.bytes()).to_string()),
                _ => (actor(by, debuggee), counted(count as u64, "byte")),
            };
            format!("{who} {verb} {what} {}{more} {way} device {device}", quoted(first.bytes()))
        }
        Cause::ChannelEnd(channel, status) => format!("channel {channel} ends with {status}"),
        Cause::Interrupt { class, code, from } => {
            format!("{} interrupt, code {code:02X}, at {}", class.title(), place(from, debuggee))
        }
        Cause::Reached | Cause::Data { .. } | Cause::BadCondition(_) => String::new(),
    }
}

pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

//! Numbers, registers and memory.

use sicemu_isa::{Float, Hex, Register, Word};
use sicemu_machine::InterruptClass;
use sicemu_machine::debugging::Debuggee;

use crate::expression::Value;
use crate::hit::Datum;
use crate::program::{Variable, Width, length};

const MOST_BYTES: usize = 48;
const MOST_ELEMENTS: usize = 12;

/// A byte, a word or a float: in hex, in decimal, and as a character if it is one.
pub(crate) fn value(bytes: &[u8], debuggee: &Debuggee) -> String {
    match Value::of_bytes(bytes, debuggee) {
        Value::Real(real) => format!("{} ({})", Hex(bytes), short(real)),
        Value::Integer(code @ 0x20..=0x7E) => format!("{} ({code}) '{}'", Hex(bytes), char::from(code as u8)),
        Value::Integer(number) => format!("{} ({number})", Hex(bytes)),
    }
}

/// The result of an expression, which need not fit in a word.
pub(crate) fn number(number: Value, debuggee: &Debuggee) -> String {
    match number {
        Value::Real(real) => Float::from_value(real, debuggee.dialect())
            .map_or_else(|| real.to_string(), |float| value(&float.to_bytes(), debuggee)),
        Value::Integer(integer) if Word::wrapping(integer).signed() == integer => {
            value(&Word::wrapping(integer).to_bytes(), debuggee)
        }
        Value::Integer(integer) if integer < 0 => format!("-{:06X} ({integer})", integer.unsigned_abs()),
        Value::Integer(integer) => format!("{integer:06X} ({integer})"),
    }
}

/// A float has 36 bits, and more digits than those would only show the rounding.
fn short(real: f64) -> String {
    format!("{:?}", format!("{real:.9e}").parse::<f64>().unwrap_or(real))
}

pub(crate) fn register(register: Register, debuggee: &Debuggee) -> String {
    let registers = debuggee.registers();
    let (word, datum) = (registers.word(register).unwrap_or_default(), Datum::of(register, registers));
    let label = debuggee.program().label_at(word.into()).map(|_| super::name(word.into(), debuggee));
    match (register, label) {
        (Register::PC | Register::L | Register::B, Some(label)) if register == Register::PC || word != Word::ZERO => {
            format!("{word} ({}) {label}", word.signed())
        }
        (Register::SW, _) => format!("{word} ({}) {}", word.signed(), status(word, debuggee)),
        _ => value(datum.bytes(), debuggee),
    }
}

fn status(word: Word, debuggee: &Debuggee) -> String {
    let mode = debuggee.registers().user().map_or("supervisor".to_owned(), |id| format!("user {id}"));
    let allowed: Vec<_> =
        InterruptClass::ALL.into_iter().filter(|&class| debuggee.allows(class)).map(InterruptClass::name).collect();
    let allowed = if allowed.is_empty() { "no interrupt".to_owned() } else { allowed.join(" ") };
    format!(
        "CC '{}', {mode}, allows {allowed}, ICODE {:02X}",
        char::from(debuggee.registers().condition_sign()),
        word.low_byte()
    )
}

/// Its word, and then what it has been declared as, if that is something else.
pub(crate) fn variable(variable: &Variable, debuggee: &Debuggee) -> String {
    let (from_start, size) =
        (debuggee.memory().get(variable.bytes.start.index()..).unwrap_or_default(), length(&variable.bytes));
    let first = |width: Width| value(&from_start[..width.bytes().min(from_start.len())], debuggee);
    let all = &from_start[..size.min(from_start.len())];
    let is_data = debuggee.program().source_map().is_data(variable.bytes.start) == Some(true);
    match variable.element {
        Width::Byte if size == 1 => format!("{} as a word\n  its byte: {}", first(Width::Word), first(Width::Byte)),
        Width::Byte => {
            let used = all.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            let rest = match used {
                _ if used > MOST_BYTES => "...",
                _ if used < size => " and then zeros",
                _ => "",
            };
            format!(
                "{} as a word\n  its {size} bytes: {}{rest}",
                first(Width::Word),
                quoted(&all[..used.min(MOST_BYTES)])
            )
        }
        width if size >= 2 * width.bytes() && is_data => {
            let show = |bytes: &[u8]| match Value::of_bytes(bytes, debuggee) {
                Value::Integer(number) => number.to_string(),
                Value::Real(real) => short(real),
            };
            let shown: Vec<_> = all.chunks_exact(width.bytes()).take(MOST_ELEMENTS).map(show).collect();
            let (count, noun) = (size / width.bytes(), if width == Width::Float { "floats" } else { "words" });
            format!(
                "{}\n  its {count} {noun}: {}{}",
                first(width),
                shown.join(", "),
                if count > MOST_ELEMENTS { ", ..." } else { "" }
            )
        }
        width => first(width),
    }
}

pub(crate) fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii().to_string().replace("\\'", "'"))
}

//! Compares what a run has left with what its case expects.

use std::fmt;

use sicemu_isa::text::Printable;
use sicemu_isa::{Address, Diagnostic, Dialect, Float, Hex, Register, Word};
use sicemu_machine::Machine;

use crate::loading::Loaded;
use crate::suite::{Comparison, Device, Stretch, Unit};
use crate::{Case, difference};

/// So many bytes of memory are shown, from the first that differs.
const BYTES_SHOWN: usize = 24;

/// An expectation that is not met. Both parts are fit to print.
pub(crate) struct Miss {
    pub(crate) message: String,
    pub(crate) details: Vec<String>,
}

impl Miss {
    pub(crate) fn new(message: String) -> Miss {
        Miss { message: Printable(&message).to_string(), details: Vec::new() }
    }
}

impl From<Diagnostic> for Miss {
    fn from(error: Diagnostic) -> Miss {
        let details = error.to_string().lines().skip(1).map(|line| line.trim_start().to_owned()).collect();
        Miss { message: error.headline(), details }
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.details.iter().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

pub(crate) fn of_output(device: &Device, expected: &[u8], written: &[u8], comparison: Comparison) -> Option<Miss> {
    let (place, details) = match device.driver() {
        "disk" if comparison != Comparison::Contains => {
            difference::of_images(without_zeros(expected), without_zeros(written))
        }
        "tape" if comparison != Comparison::Contains => difference::of_images(expected, written),
        _ => difference::between(expected, written, comparison),
    }?;
    Some(Miss { details, ..Miss::new(format!("the output of device {} {place}", device.code)) })
}

fn without_zeros(image: &[u8]) -> &[u8] {
    &image[..image.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

/// For one element, or one byte.
fn agree(wanted: &[u8], found: &[u8], case: &Case) -> bool {
    let value = |bytes: &[u8]| Some(Float::from_bytes(bytes.try_into().ok()?).value(case.build.dialect));
    let is_near = |(wanted, found): (f64, f64)| case.tolerance > 0.0 && (wanted - found).abs() <= case.tolerance;
    wanted == found || value(wanted).zip(value(found)).is_some_and(is_near)
}

/// Registers, memory and counts.
pub(crate) fn of_machine(case: &Case, loaded: &Loaded, machine: &Machine) -> Result<Vec<Miss>, Diagnostic> {
    let (expected, dialect) = (&case.expected, case.build.dialect);
    let mut misses = Vec::new();
    for (register, wanted) in &expected.registers {
        let registers = machine.registers();
        let (found, unit): (Vec<u8>, _) = match registers.word(*register) {
            Some(word) if matches!(register, Register::PC | Register::SW) => (word.to_bytes().into(), Unit::Hex),
            Some(word) => (word.to_bytes().into(), Unit::Word),
            None => (registers.float().to_bytes().into(), Unit::Float),
        };
        let [shown, instead] = [&found, wanted].map(|bytes| show(bytes, unit, dialect));
        misses.extend(
            (!agree(wanted, &found, case)).then(|| Miss::new(format!("register {register} is {shown}, not {instead}"))),
        );
    }
    for stretch in &expected.memory {
        let wanted = stretch.bytes.load()?;
        misses.extend(match loaded.locate(stretch, wanted.len(), machine.memory().len()) {
            Ok(start) => of_memory(stretch, start, &wanted, machine, case),
            Err(error) => Some(error.into()),
        });
    }
    let counts = [
        ("cycles", machine.cycles().0, expected.cycles.map(|cycles| cycles.0)),
        ("instructions", machine.instructions(), expected.instructions),
    ];
    misses.extend(counts.into_iter().filter_map(|(what, found, wanted)| {
        wanted
            .filter(|&wanted| wanted != found)
            .map(|wanted| Miss::new(format!("the run took {found} {what}, not {wanted}")))
    }));
    Ok(misses)
}

fn of_memory(stretch: &Stretch, start: Address, wanted: &[u8], machine: &Machine, case: &Case) -> Option<Miss> {
    let dialect = case.build.dialect;
    let found = &machine.memory()[start.index()..][..wanted.len()];
    let (size, length) = match stretch.unit {
        Unit::Word => (Word::BYTES, Word::BYTES),
        Unit::Float => (2 * Word::BYTES, 2 * Word::BYTES),
        Unit::Hex | Unit::Text => (1, BYTES_SHOWN),
    };
    let first = wanted.chunks(size).zip(found.chunks(size)).position(|(wanted, found)| !agree(wanted, found, case))?;
    let offset = if wanted.len() <= length { 0 } else { first * size };
    let index = if wanted.len() > length { format!("[{}]", offset / size) } else { String::new() };
    let [shown, instead] =
        [found, wanted].map(|bytes| show(&bytes[offset..bytes.len().min(offset + length)], stretch.unit, dialect));
    let place = &stretch.place;
    Some(Miss::new(format!("memory at {place}{index} ({}) is {shown}, not {instead}", start.after(offset))))
}

fn show(bytes: &[u8], unit: Unit, dialect: Dialect) -> String {
    match (unit, bytes.try_into(), bytes.try_into()) {
        (Unit::Word, Ok(word), _) => format!("{} ({})", Hex(bytes), Word::from_bytes(word).signed()),
        (Unit::Float, _, Ok(float)) => format!("{} ({:?})", Hex(bytes), Float::from_bytes(float).value(dialect)),
        (Unit::Text, ..) => format!("\"{}\"", difference::escaped(bytes)),
        _ => Hex(bytes).to_string(),
    }
}

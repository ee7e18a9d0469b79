//! The operand of END: the first instruction to run, which may be in any section.

use sicemu_isa::{Address, Dialect};

use super::outline::End;
use super::parse;
use super::reporter::Reporter;
use super::symbols::Meaning;
use super::unit::Unit;
use crate::mistake::Mistake;
use crate::syntax::{self, Cursor};

/// Gives each operand to the first section that defines its name, counting from the START that it closes.
pub(super) fn parse<'a>(units: &mut [Unit<'a>], ends: &[End], reporter: &mut Reporter<'a>) {
    let mut previous_first = None;
    for &End { line, first_unit } in ends {
        let operand = reporter.source.fields(line).operand;
        if syntax::is_over(operand) || previous_first.replace(first_unit) == Some(first_unit) {
            continue;
        }
        let name = Cursor::new(operand).name();
        let defines = |unit: &Unit| {
            unit.symbols.find(name).is_some_and(|symbol| !matches!(unit.symbols[symbol].meaning, Meaning::External))
        };
        let home = units[first_unit..].iter().position(defines);
        if home.is_none() && parse::is_prose(operand) {
            let warning = Mistake::warning(name, format!("{name} is not defined, so it is read as a comment"));
            reporter.tell(line, warning.note("the program starts at its first byte"));
            continue;
        }
        parse::entry(&mut units[first_unit + home.unwrap_or(0)], line, operand, reporter);
    }
}

pub(super) fn address(unit: &mut Unit, reporter: &mut Reporter) -> Option<Address> {
    let operand = unit.entry_operand?;
    let value = unit.meaningful_value(operand, reporter)?;
    if value.is_external() {
        let warning = Mistake::warning(operand.text, "the first instruction cannot be external, so this is ignored");
        reporter.tell(operand.line, warning.help("name it in the END of the file that defines it"));
        return None;
    }
    let as_address = |number: i64| u32::try_from(number).ok().filter(|&number| number < 1 << 20).map(Address::new);
    let is_inside = |address: &Address| unit.extent().contains(address);
    let written = as_address(value.number);
    if written.is_some_and(|address| is_inside(&address) || value.is_relative()) {
        return written;
    }
    let as_hex = i64::from_str_radix(operand.text, 16).ok().and_then(as_address).filter(is_inside);
    let note = match (as_hex, written) {
        (Some(address), _) if address == unit.extent().start => return as_hex,
        (Some(address), _) => format!("it is read as hex, {address}, as the digits after START are"),
        (None, Some(_)) => "the program starts at its first byte instead".to_owned(),
        (None, None) => {
            reporter.tell(operand.line, Mistake::error(operand.text, "this address is outside memory"));
            return None;
        }
    };
    let warning = Mistake::warning(operand.text, format!("the address {} is outside the program", value.number));
    reporter.tell(operand.line, warning.note(note).help("name the first instruction's label"));
    as_hex
}

/// SicTools gives every file a first instruction, so of several that are linked the first is the one that runs.
pub(super) fn supply_as_sictools_does(units: &mut [Unit], dialect: Dialect) {
    let is_lacking = dialect == Dialect::SicTools && units.iter().all(|unit| unit.entry.is_none());
    if let Some(first) = units.first_mut().filter(|_| is_lacking) {
        first.entry = Some(first.extent().start);
    }
}

//! Warnings about what lies where: data in the way of the code, and bytes over other bytes.

use sicemu_isa::{Address, Instruction, Opcode};

use crate::assembler::reporter::Reporter;
use crate::assembler::unit::{Action, Datum, Size, Statement, Unit};
use crate::mistake::Mistake;
use crate::syntax;

const QUOTED_BYTES: usize = 200;

pub(super) fn fall_through(unit: &Unit, by_address: &[&Statement], reporter: &mut Reporter) {
    let source = reporter.source;
    for (index, statement) in by_address.iter().enumerate() {
        if statement
            .opcode()
            .is_none_or(|opcode| matches!(opcode, Opcode::J | Opcode::RSUB | Opcode::LPS | Opcode::SVC))
        {
            continue;
        }
        let next_address = statement.address().after(statement.length);
        let later = &by_address[index + 1..];
        // Only after an ORG can other statements lie within this one.
        let past_overlays = || later.get(later.partition_point(|other| other.address() < next_address));
        let next = later.first().filter(|next| next.address() >= next_address).or_else(past_overlays);
        let (what, line) = match next.filter(|next| next.address() == next_address) {
            Some(next) if next.opcode().is_some() || is_hand_coded(unit, next, reporter) => continue,
            Some(Statement { action: Action::Literal(..), line, .. }) => ("a literal pool", Some(*line)),
            Some(next) => ("data", Some(next.line)),
            None => ("empty memory", None),
        };
        let mut warning = Mistake::warning("", format!("after this instruction the program runs on into {what}"));
        if let Some(line) = line.map(|line| source.user_line(line)) {
            warning = warning.note(format!(
                "next comes `{}`, at {}",
                syntax::squeezed(&source.text(line)[..source.text(line).floor_char_boundary(QUOTED_BYTES)]),
                source.place(line)
            ));
        }
        reporter.tell(statement.line, warning.help("jump somewhere, return with RSUB, or halt with `HALT J HALT`"));
    }
}

/// `BYTE X'..'` without a label, or with a whole instruction in it, is how people write what has no mnemonic.
pub(super) fn is_hand_coded(unit: &Unit, statement: &Statement, reporter: &Reporter) -> bool {
    let fields = reporter.source.fields(statement.line);
    let bytes = unit.bytes_of(statement);
    let is_whole = Instruction::decode(bytes).is_ok_and(|found| found.length() == bytes.len() && !found.is_plain_sic());
    matches!(&statement.action, Action::Data(data) if matches!(data[..], [Datum::Bytes(_, Size::Byte)]))
        && fields.operand.starts_with(['X', 'x'])
        && (fields.label.is_empty() || is_whole && bytes.len() > 1)
}

pub(super) fn overlaps(by_address: &[&Statement], reporter: &mut Reporter) {
    let filled: Vec<_> = by_address.iter().filter(|statement| !statement.code.is_empty()).collect();
    if let Some(pair) = filled.windows(2).find(|pair| pair[0].address().after(pair[0].length) > pair[1].address()) {
        let (earlier, later) = (pair[0].line.min(pair[1].line), pair[0].line.max(pair[1].line));
        let warning = Mistake::warning("", format!("this is put over other bytes at {}", pair[1].address()));
        let note = format!("those come from {}", reporter.source.place(earlier));
        reporter
            .tell(later, warning.note(note).help("an ORG with no operand goes back to where the last one left off"));
    }
}

/// An ORG backwards that is never undone leaves the last pool inside the space that it was naming parts of.
pub(super) fn pool_in_reserved_space(by_address: &[&Statement], reporter: &mut Reporter) {
    let end = |statement: &Statement| statement.address().after(statement.length);
    let mut furthest: Option<&Statement> = None;
    for statement in by_address {
        match (&statement.action, furthest) {
            (Action::Reserve(..), _) if furthest.is_none_or(|other| end(other) < end(statement)) => {
                furthest = Some(statement);
            }
            (Action::Literal(..), Some(space)) if statement.address() < end(space) => {
                let warning =
                    Mistake::warning("", format!("a literal is put inside this space, at {}", statement.address()));
                return reporter.tell(space.line, warning.help("end the ORG statements with one that has no operand"));
            }
            _ => {}
        }
    }
}

pub(super) fn start_in_data(units: &[Unit], reporter: &mut Reporter) {
    let named = units.iter().find_map(|unit| Some((unit, unit.entry?)));
    let Some((unit, entry)) = named.or_else(|| Some((units.first()?, units.first()?.start?))) else { return };
    let is_library = named.is_none() && !unit.exports.is_empty();
    let at = |address: Address| unit.statements.iter().filter(move |s| s.length > 0 && s.address() == address);
    let Some(first) = unit.statements.iter().find(|statement| statement.opcode().is_some()) else { return };
    if let Some(data) = at(entry).next()
        && !is_library
        && !at(entry).any(|statement| statement.opcode().is_some() || is_hand_coded(unit, statement, reporter))
    {
        let note =
            format!("the first instruction is at {}", reporter.source.place(reporter.source.user_line(first.line)));
        let warning = Mistake::warning("", "the program starts here, in its data").note(note);
        reporter.tell(data.line, warning.help("give that instruction a label, and name it after END"));
    }
}

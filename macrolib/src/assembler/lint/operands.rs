//! Warnings about operands: a missing `#` or `@`, data of the wrong size, and a base that B does not hold.

use sicemu_isa::{Access, AddressField, Instruction, Mode, Opcode, Register};

use super::flow::is_hand_coded;
use crate::assembler::reporter::Reporter;
use crate::assembler::symbols::Meaning;
use crate::assembler::unit::{Action, Expression, Reference, Statement, StatementId, Token, Unit};
use crate::mistake::Mistake;

/// The machine's own work areas start here, and programs do name those by number.
const LOWEST_FIXED_ADDRESS: i64 = 0x100;

pub(super) fn check(unit: &Unit, by_address: &[&Statement], reporter: &mut Reporter) {
    for (index, statement) in unit.statements.iter().enumerate() {
        let Action::Memory(Reference { opcode, mode: Mode::Simple, indexed: false, target: Some(target), .. }) =
            statement.action
        else {
            continue;
        };
        let is_base = |next: &Statement| matches!(next.action, Action::Base(Some(base)) if base.text == target.text);
        let warning = if opcode == Opcode::LDB && unit.statements.get(index + 1).is_some_and(is_base) {
            let message = format!("LDB loads the word at {}, but BASE promises its address", target.text);
            Some(Mistake::warning(target.text, message).help(format!("write LDB #{}", target.text)))
        } else if let &[Token::Symbol(symbol)] = unit.tokens_of(target)
            && let Meaning::Label(data) = unit.symbols[symbol].meaning
        {
            misfit(unit, opcode, target, data, reporter)
        } else {
            number_as_address(unit, statement, opcode, target, by_address)
        };
        warning.into_iter().for_each(|warning| reporter.tell(statement.line, warning));
    }
}

/// For an instruction whose operand is the label of `data`.
fn misfit<'a>(
    unit: &Unit,
    opcode: Opcode,
    target: Expression<'a>,
    data: StatementId,
    reporter: &Reporter,
) -> Option<Mistake<'a>> {
    let (name, following) = (target.text, &unit.statements[data.0 as usize..]);
    let is_data = |statement: &&Statement| matches!(statement.action, Action::Data(_) | Action::Reserve(..));
    let first = following.first().filter(is_data).filter(|first| first.length > 0)?;
    let (message, help) = match (opcode.access(), unit.bytes_of(first)) {
        (Access::Jump, [0, ..] | []) if !is_hand_coded(unit, first, reporter) && first.length == 3 => {
            (format!("{opcode} jumps into the word {name}"), format!("to jump to the address in it, write @{name}"))
        }
        (Access::Read(1), &[0, 0, low @ 1..=0xFF]) => (
            format!("{opcode} reads only the first byte of {name}, which is 00"),
            format!("declare it with BYTE X'{low:02X}'"),
        ),
        (Access::Read(bytes @ ..=6) | Access::Write(bytes), _) if first.length < bytes.into() => {
            // Lines without labels go on with the same variable.
            let goes_on =
                following.get(1).filter(is_data).is_some_and(|next| reporter.source.fields(next.line).label.is_empty());
            let help = "declare it that large; LDCH and STCH move one byte".to_owned();
            (!goes_on).then(|| (format!("{opcode} moves {bytes} bytes, but {name} has only {}", first.length), help))?
        }
        _ => return None,
    };
    Some(Mistake::warning(name, message).help(help))
}

/// A hex address is taken to be meant.
fn number_as_address<'a>(
    unit: &Unit,
    statement: &Statement,
    opcode: Opcode,
    target: Expression<'a>,
    by_address: &[&Statement],
) -> Option<Mistake<'a>> {
    let is_number = |token: &Token| match *token {
        Token::Symbol(symbol) => unit.value_of(symbol).is_some_and(|value| value.is_absolute()),
        Token::Number(_) => target.text.bytes().all(|byte| byte.is_ascii_digit()),
        _ => false,
    };
    let (&[token], Access::Read(_) | Access::Write(_)) = (unit.tokens_of(target), opcode.access()) else { return None };
    let field = is_number(&token).then(|| Instruction::decode(unit.bytes_of(statement)).ok()?.memory_operand())??.field;
    let address = field.resolve(statement.address().after(statement.length), Default::default());
    let before = by_address[..by_address.partition_point(|other| other.address() <= address)].last();
    let there = before.filter(|other| address < other.address().after(other.length));
    let is_doubtful = there.map_or(i64::from(address.value()) < LOWEST_FIXED_ADDRESS, |other| other.opcode().is_some());
    let message = format!("{opcode} takes {} for an address in memory", target.text);
    let help = format!("for the number itself, write #{0} or ={0}; write an address as a label or in hex", target.text);
    is_doubtful.then(|| Mistake::warning(target.text, message).help(help))
}

pub(super) fn base_never_loaded(units: &[Unit], reporter: &mut Reporter) {
    let instructions = || {
        let code = units.iter().flat_map(|unit| unit.statements.iter().map(move |statement| (unit, statement)));
        let code = code.filter(|(_, statement)| statement.opcode().is_some());
        code.filter_map(|(unit, statement)| Some((statement, Instruction::decode(unit.bytes_of(statement)).ok()?)))
    };
    let needs_base = |found: Instruction| {
        found.opcode().access() != Access::None
            && found.memory_operand().is_some_and(|operand| matches!(operand.field, AddressField::BaseRelative(_)))
    };
    let mut statements = units.iter().flat_map(|unit| &unit.statements);
    if statements.any(|statement| matches!(statement.action, Action::Base(_)))
        && let Some((statement, _)) = instructions().find(|&(_, found)| needs_base(found))
        && !instructions().any(|(_, found)| found.may_write(Register::B))
    {
        let warning = Mistake::warning("", "this operand is reached through BASE, but nothing in the file loads B");
        reporter.tell(statement.line, warning.help("BASE only tells the assembler; load B too, with +LDB #PLACE"));
    }
}

//! Warnings about programs that assemble but are unlikely to do what was meant.

use sicemu_isa::{Access, Address, AddressField, Instruction, Mode, Opcode, Operands, Register};

use super::reporter::Reporter;
use super::symbols::Meaning;
use super::unit::{Action, Datum, Reference, Size, Statement, Token, Unit};
use crate::messages::Mistake;
use crate::syntax::Words;

pub(super) fn check(units: &[Unit], reporter: &mut Reporter) {
    for unit in units {
        let mut by_address: Vec<&Statement> = unit.statements.iter().filter(|statement| statement.length > 0).collect();
        by_address.sort_by_key(|statement| (statement.address(), statement.code.is_empty()));
        fall_through(unit, &by_address, reporter);
        overlaps(&by_address, reporter);
        device_words(unit, reporter);
        unused_lone_labels(unit, reporter);
    }
    start_in_data(units, reporter);
    base_never_loaded(units, reporter);
}

/// A D record holds an address, and the loader moves it with its section.
pub(super) fn exports(unit: &Unit, reporter: &mut Reporter) {
    for (id, symbol) in unit.symbols.named() {
        let Some((line, value)) = symbol.exported_by.zip(unit.value_of(id)) else { continue };
        let name = symbol.name;
        if value.is_external() {
            let error = Mistake::error("", format!("{name} depends on an external symbol, so EXTDEF cannot offer it"));
            reporter.tell(line, error);
        } else if value.is_absolute() {
            let warning =
                Mistake::warning("", format!("{name} is a number, but the loader will take it for an address"));
            reporter.tell(line, warning.note("it changes if this section is moved").help("offer a WORD that holds it"));
        }
    }
}

fn fall_through(unit: &Unit, by_address: &[&Statement], reporter: &mut Reporter) {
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
                crate::syntax::squeezed(source.text(line)),
                source.place(line)
            ));
        }
        reporter.tell(statement.line, warning.help("jump somewhere, return with RSUB, or halt with `HALT J HALT`"));
    }
}

/// `BYTE X'..'` without a label, or with a whole instruction in it, is how people write what has no mnemonic.
fn is_hand_coded(unit: &Unit, statement: &Statement, reporter: &Reporter) -> bool {
    let fields = reporter.source.fields(statement.line);
    let bytes = unit.bytes_of(statement);
    let is_whole = Instruction::decode(bytes).is_ok_and(|found| found.length() == bytes.len() && !found.is_plain_sic());
    matches!(&statement.action, Action::Data(data) if matches!(data[..], [Datum::Bytes(_, Size::Byte)]))
        && fields.operand.starts_with(['X', 'x'])
        && (fields.label.is_empty() || is_whole && bytes.len() > 1)
}

fn overlaps(by_address: &[&Statement], reporter: &mut Reporter) {
    let filled: Vec<_> = by_address.iter().filter(|statement| !statement.code.is_empty()).collect();
    if let Some(pair) = filled.windows(2).find(|pair| pair[0].address().after(pair[0].length) > pair[1].address()) {
        let (earlier, later) = (pair[0].line.min(pair[1].line), pair[0].line.max(pair[1].line));
        let warning = Mistake::warning("", format!("this is put over other bytes at {}", pair[1].address()));
        let note = format!("those come from {}", reporter.source.place(earlier));
        reporter
            .tell(later, warning.note(note).help("an ORG with no operand goes back to where the last one left off"));
    }
}

fn device_words(unit: &Unit, reporter: &mut Reporter) {
    for statement in &unit.statements {
        if let Action::Memory(Reference { opcode, mode: Mode::Simple, indexed: false, target: Some(target), .. }) =
            statement.action
            && matches!(opcode, Opcode::TD | Opcode::RD | Opcode::WD)
            && let &[Token::Symbol(symbol)] = unit.tokens_of(target)
            && let Meaning::Label(data) = unit.symbols[symbol].meaning
            && let Some(data @ Statement { action: Action::Data(_), .. }) = unit.statement(data)
            && let &[0, 0, code @ 1..=0xFF] = unit.bytes_of(data)
        {
            let message = format!("{opcode} reads only the first byte of {}, so the device is 00", target.text);
            let help = format!("declare it with BYTE X'{code:02X}'");
            reporter.tell(statement.line, Mistake::warning(target.text, message).help(help));
        }
    }
}

/// A misspelt RSUB looks just like a label on a line of its own.
fn unused_lone_labels(unit: &Unit, reporter: &mut Reporter) {
    let source = reporter.source;
    let mut is_used = vec![false; unit.symbols.len()];
    unit.uses.iter().for_each(|(symbol, _)| is_used[symbol.index()] = true);
    for (_, symbol) in unit.symbols.named().filter(|(id, _)| !is_used[id.index()]) {
        if !source.fields(symbol.line).name.is_empty() {
            continue;
        }
        let words = Words::of(source.text(symbol.line));
        let near = reporter.nearest_operation(symbol.name);
        let is_near_rsub = near.as_deref() == Some("RSUB");
        if !words.has_colon && (words.is_indented || is_near_rsub) {
            let message = format!("{} is read as a label, but nothing uses it", symbol.name);
            let help =
                near.map_or("if it is one, put a colon after it".to_owned(), |near| format!("did you mean {near}?"));
            reporter.tell(symbol.line, Mistake::warning(symbol.name, message).help(help));
        }
    }
}

fn start_in_data(units: &[Unit], reporter: &mut Reporter) {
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

fn base_never_loaded(units: &[Unit], reporter: &mut Reporter) {
    let instructions = || {
        let code = units.iter().flat_map(|unit| unit.statements.iter().map(move |statement| (unit, statement)));
        let code = code.filter(|(_, statement)| statement.opcode().is_some());
        code.filter_map(|(unit, statement)| Some((statement, Instruction::decode(unit.bytes_of(statement)).ok()?)))
    };
    let loads_base = |found: Instruction| {
        matches!(found.opcode(), Opcode::LDB | Opcode::LPS)
            || matches!(found.operands(), Operands::Registers(_, Register::B) | Operands::Register(Register::B))
    };
    let needs_base = |found: Instruction| {
        found.opcode().access() != Access::None
            && found.memory_operand().is_some_and(|operand| matches!(operand.field, AddressField::BaseRelative(_)))
    };
    let mut statements = units.iter().flat_map(|unit| &unit.statements);
    if statements.any(|statement| matches!(statement.action, Action::Base(_)))
        && let Some((statement, _)) = instructions().find(|&(_, found)| needs_base(found))
        && !instructions().any(|(_, found)| loads_base(found))
    {
        let warning = Mistake::warning("", "this operand is reached through BASE, but nothing in the file loads B");
        reporter.tell(statement.line, warning.help("BASE only tells the assembler; load B too, with +LDB #PLACE"));
    }
}

//! Carries out a section's M records.

use std::collections::BTreeMap;

use sicemu_isa::object::{Field, Modification, Width};
use sicemu_isa::{Address, AddressField, Diagnostic, Image, Mode, Word};
use sicemu_macrolib::CodeMap;

use super::{Placed, Symbols};

/// All the M records of one field together. Only their sum has to fit: `+END -START` passes through a large value.
#[derive(Default)]
struct Adjustment {
    amount: i64,
    /// How many addresses the field holds, net, and so how it changes when the whole program moves.
    addresses: i64,
    is_external: bool,
    line: usize,
}

/// Adjusts `image`, and gives the modifications that the linked program still needs to be moved.
pub(super) fn apply(placed: &Placed, symbols: &Symbols, image: &mut Image) -> Result<Vec<Modification>, Diagnostic> {
    let mut adjustments = BTreeMap::<Field, Adjustment>::new();
    for Modification { field, subtract, symbol, line } in &placed.section.modifications {
        let external = symbol.as_deref().and_then(|name| symbols.address_of(name));
        let sign = if *subtract { -1 } else { 1 };
        let adjustment = adjustments.entry(Field { address: placed.relocated(field.address), ..*field }).or_default();
        adjustment.amount += sign * external.map_or(placed.moved_by(), |address| address.value().into());
        adjustment.addresses += sign;
        adjustment.is_external |= external.is_some();
        adjustment.line = *line;
    }
    let mut remaining = Vec::new();
    for (field, Adjustment { amount, addresses, is_external, line }) in adjustments {
        let values = 1 << field.width.bits();
        let old = i64::from(field.get(image).unsigned());
        let new = old + amount;
        // `SYMBOL-4` is assembled as -4, so a value just below the field's top is meant to wrap.
        let was_negative = is_external && old >= values - values / 16;
        let fits = (0..values).contains(&new) || was_negative && (0..values).contains(&(new - values));
        if !fits && field.width != Width::Word {
            let sign = if new < 0 { "-" } else { "" };
            let message = format!(
                "after relocation the value {sign}{:X} does not fit the {}-bit field at {}",
                new.abs(),
                field.width.bits(),
                field.address
            );
            let help = match field.width {
                _ if new < 0 => "an address field cannot be negative; keep the value in a WORD",
                Width::Direct => "load the program lower, or give the instruction format 4 (+)",
                _ => "load the program lower",
            };
            return Err(Diagnostic::error(message).at(placed.section.place_of(line)).help(help));
        }
        field.set(image, Word::wrapping(new));
        let own = Modification { field, subtract: addresses < 0, symbol: None, line };
        remaining.extend(std::iter::repeat_n(own, addresses.unsigned_abs() as usize));
    }
    Ok(remaining)
}

/// A section with absolute addresses and no way to change them goes wrong silently when it is moved.
pub(super) fn warn_if_absolute(placed: &Placed) -> Option<Diagnostic> {
    let section = placed.section;
    if placed.moved_by() == 0 || !section.modifications.is_empty() {
        return None;
    }
    let code = CodeMap::new(&section.image(), section.extent(), section.entry.as_slice(), placed.source_map);
    let (address, statement) = code.statements().find(|(_, statement)| {
        let Some((operand, target)) = statement.instruction.memory_operand().zip(statement.target) else {
            return false;
        };
        let is_relative = matches!(operand.field, AddressField::PcRelative(_) | AddressField::BaseRelative(_));
        // `LDA 0,X` has its whole address in X.
        let is_pointer = operand.indexed && target == Address::default();
        operand.mode != Mode::Immediate && !is_relative && !is_pointer && section.extent().contains(&target)
    })?;
    let message =
        format!("the section moves from {} to {}, but has no M records or masks", section.start, placed.start);
    let note = format!("`{}` at {address} will still use the old address", statement.instruction.display_at(address));
    Some(Diagnostic::warning(message).at(&section.place).detail("note", note))
}

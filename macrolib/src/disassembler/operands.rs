//! Spells operands so that an assembler chooses the same encoding again.
//!
//! For format 3 it tries, in order: an absolute value of 12 bits, PC-relative, base-relative,
//! a direct address with an M record, and the plain SIC format.

use sicemu_isa::object::{Field, Width};
use sicemu_isa::{Access, Address, AddressField, Mode, Word};

use super::labels::Labels;
use super::layout::Layout;
use crate::Statement;

const DIRECT_REACH: u32 = 1 << 12;

pub(super) struct Spelling {
    /// What stands for the address field.
    pub(super) target: String,
    /// The BASE setting that it needs, if it depends on one; `Some(None)` is NOBASE.
    pub(super) base: Option<Option<Address>>,
}

pub(super) fn hex_number(value: u32) -> String {
    if value < 10 { value.to_string() } else { format!("0x{value:X}") }
}

/// Every address that an operand spells with a label.
pub(super) fn named_addresses(layout: &Layout) -> impl Iterator<Item = Address> {
    let in_instructions = layout.code.statements().flat_map(|(_, statement)| {
        let target = statement.target;
        match statement.instruction.memory_operand().map(|operand| operand.field) {
            Some(AddressField::BaseRelative(displacement)) => {
                [target, target.map(|to| to.offset(-i64::from(displacement)))]
            }
            Some(AddressField::PcRelative(_) | AddressField::Sic(_)) => [target, None],
            Some(AddressField::Extended(_)) if is_unmarked_address(layout, statement) => [target, None],
            _ => [None, None],
        }
    });
    let relocated = layout.modifications.keys().filter(|&&field| own_count(layout, field) == 1);
    in_instructions.flatten().chain(relocated.map(|field| field.get(&layout.image).into()))
}

/// Whether a format 4 field points into a section whose assembler wrote no M records to say so.
fn is_unmarked_address(layout: &Layout, statement: Statement) -> bool {
    layout.modifications.is_empty()
        && statement.instruction.memory_operand().is_some_and(|operand| operand.mode != Mode::Immediate)
        && statement.target.is_some_and(|target| layout.section.extent().contains(&target))
}

/// How many times the section's own address is added to `field`.
fn own_count(layout: &Layout, field: Field) -> i64 {
    let own = layout.modifications.get(&field).into_iter().flatten().filter(|m| m.symbol.is_none());
    own.map(|modification| if modification.subtract { -1 } else { 1 }).sum()
}

/// The assembler refuses such an operand.
fn is_sum_of_addresses(layout: &Layout, field: Field) -> bool {
    let is_external = layout.modifications.get(&field).is_some_and(|all| all.iter().any(|m| m.symbol.is_some()));
    !is_external && !matches!(own_count(layout, field), 0 | 1)
}

/// The expression behind a field that has M records.
fn relocated(layout: &Layout, labels: &Labels, field: Field) -> Option<String> {
    let modifications = layout.modifications.get(&field)?;
    let value = field.get(&layout.image);
    let start = layout.section.start;
    let own = own_count(layout, field);
    let mut text = match own {
        1 if value.signed() >= 0 => format!("+{}", labels.expression(value.into())),
        _ => format!("{}({})", if own < 0 { '-' } else { '+' }, labels.expression(start))
            .repeat(own.unsigned_abs() as usize),
    };
    for subtract in [false, true] {
        for name in modifications.iter().filter(|m| m.subtract == subtract).filter_map(|m| m.symbol.as_ref()) {
            text += &format!("{}{name}", if subtract { '-' } else { '+' });
        }
    }
    let spare_bits = 64 - field.width.bits();
    let constant = match own {
        1 if value.signed() >= 0 => 0,
        // Beside an external symbol, a field with its top bit set is a negative offset.
        0 => i64::from(value.unsigned()) << spare_bits >> spare_bits,
        _ => value.signed() - own * i64::from(start.value()),
    };
    if constant != 0 || text.is_empty() {
        text += &format!("{constant:+}");
    }
    Some(text.strip_prefix('+').map_or_else(|| format!("0{text}"), str::to_owned))
}

pub(super) fn word(layout: &Layout, labels: &Labels, address: Address) -> String {
    let field = Field { address, width: Width::Word };
    relocated(layout, labels, field).unwrap_or_else(|| field.get(&layout.image).signed().to_string())
}

/// `None` if no spelling gives this encoding.
pub(super) fn instruction(
    layout: &Layout,
    labels: &Labels,
    address: Address,
    statement: Statement,
    is_plain_sic: bool,
) -> Option<Spelling> {
    let instruction = statement.instruction;
    let anywhere = |target: String| Some(Spelling { target, base: None });
    let Some(operand) = instruction.memory_operand() else { return anywhere(String::new()) };
    let next = address.after(instruction.length());
    let value = operand.field.resolve(next, Word::ZERO);
    let is_near = |target: Address| (-2048..2048).contains(&target.distance_from(next));
    let without_base = |target: String| Some(Spelling { target, base: Some(None) });
    let relocated = |width| relocated(layout, labels, Field { address: address.after(1), width });
    let number = || match operand.mode {
        Mode::Immediate => value.value().to_string(),
        _ => format!("0x{:X}", value.value()),
    };
    let fields = [Width::Direct, Width::Sic, Width::Extended].map(|width| Field { address: address.after(1), width });
    if fields.into_iter().any(|field| is_sum_of_addresses(layout, field)) {
        return None;
    }
    if instruction.opcode().access() == Access::None {
        let usual = if is_plain_sic { AddressField::Sic(0) } else { AddressField::Direct(0) };
        let is_usual = operand.field == usual && operand.mode == Mode::Simple && !operand.indexed;
        return anywhere(String::new()).filter(|_| is_usual);
    }
    match operand.field {
        AddressField::Extended(_) if is_unmarked_address(layout, statement) => anywhere(labels.expression(value)),
        AddressField::Extended(_) => anywhere(relocated(Width::Extended).unwrap_or_else(number)),
        AddressField::PcRelative(_) if (layout.lowest..=layout.section.extent().end).contains(&value) => {
            anywhere(labels.expression(value))
        }
        AddressField::PcRelative(displacement) => anywhere(format!("*{:+}", displacement + 3)),
        AddressField::BaseRelative(displacement) => {
            let target =
                statement.target.filter(|&target| !is_near(target) && target.value() >= displacement.into())?;
            Some(Spelling {
                target: labels.expression(target),
                base: Some(Some(target.offset(-i64::from(displacement)))),
            })
        }
        AddressField::Direct(_) => match relocated(Width::Direct) {
            Some(target) if statement.target.is_none() || !is_near(value) => without_base(target),
            _ => anywhere(number()),
        },
        AddressField::Sic(_) if is_plain_sic => anywhere(relocated(Width::Sic).unwrap_or_else(|| {
            if layout.section.extent().contains(&value) { labels.expression(value) } else { number() }
        })),
        AddressField::Sic(_) => {
            without_base(labels.expression(value)).filter(|_| value.value() >= DIRECT_REACH && !is_near(value))
        }
    }
}

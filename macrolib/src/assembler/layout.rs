//! Gives every statement its address: first within its block, and then, once the blocks are placed, in memory.

use sicemu_isa::{Address, Model};

use super::evaluate::Progress;
use super::reporter::Reporter;
use super::unit::{Action, Expression, Size, Unit};
use super::value::{BlockId, Location, Unknown};
use crate::mistake::Mistake;

/// The location counter of one block.
#[derive(Clone, Copy)]
struct Counter {
    /// ORG can move it into another block, or to a fixed address.
    here: Location,
    /// Where an ORG without an operand goes back to.
    before_org: Option<Location>,
    highest_offset: i64,
    highest_fixed_address: i64,
}

pub(super) fn place(unit: &mut Unit, reporter: &mut Reporter) {
    unit.equates = vec![Progress::NotStarted; unit.symbols.len()];
    let start = unit.start_operand.and_then(|operand| start(unit, operand, reporter)).unwrap_or(0);
    unit.start = Some(Address::default().offset(start));
    let counters = count(unit, start, reporter);

    let mut starts = vec![0];
    let mut next = start;
    for (index, (block, counter)) in unit.blocks.iter_mut().zip(&counters).enumerate() {
        let origin = if index == 0 { 0 } else { next };
        starts.extend((index > 0).then_some(origin));
        let last = starts.get(counter.here.block.0 as usize).map(|origin| origin + counter.here.offset);
        let highest = (origin + counter.highest_offset).max(counter.highest_fixed_address);
        // SicTools goes on from where a block's counter stops, even after an ORG backwards.
        let end = last.filter(|_| reporter.is_sictools()).unwrap_or(highest);
        block.extent = Address::default().offset(next)..Address::default().offset(end.max(next));
        next = end;
    }
    fix_addresses(unit, &starts, reporter);
    // Those that were needed early were in terms of their blocks.
    for progress in unit.equates.iter_mut().filter(|progress| matches!(progress, Progress::Done(_))) {
        *progress = Progress::NotStarted;
    }
}

fn start<'a>(unit: &mut Unit<'a>, operand: Expression<'a>, reporter: &mut Reporter) -> Option<i64> {
    let start = unit.number(operand, "START", reporter)?;
    within_memory(start, operand, reporter)
}

fn within_memory(address: i64, operand: Expression, reporter: &mut Reporter) -> Option<i64> {
    let size = reporter.options.model.memory_size() as i64;
    if !(0..=size).contains(&address) {
        let error = Mistake::error(operand.text, format!("the address {address} is outside memory"));
        reporter.tell(operand.line, error.note(format!("the last address is {}, or 0x{:X}", size - 1, size - 1)));
    }
    (0..=size).contains(&address).then_some(address)
}

fn count(unit: &mut Unit, start: i64, reporter: &mut Reporter) -> Vec<Counter> {
    let fresh = |block: u32| {
        let here = Location { block: BlockId(block), offset: if block == 0 { start } else { 0 } };
        Counter { here, before_org: None, highest_offset: here.offset, highest_fixed_address: 0 }
    };
    let mut counters: Vec<Counter> = (0..unit.blocks.len() as u32).map(fresh).collect();
    let mut current = 0;
    for index in 0..unit.statements.len() {
        if let Action::Use(block) = unit.statements[index].action {
            current = block.0 as usize;
        }
        let counter = &mut counters[current];
        unit.statements[index].location = Some(counter.here);
        match unit.statements[index].action {
            Action::Reserve(count, size) => {
                unit.statements[index].length = reserved(unit, count, size, reporter).unwrap_or(0);
            }
            Action::Org(None) => counter.here = counter.before_org.take().unwrap_or(counter.here),
            Action::Org(Some(operand)) => {
                counter.before_org.get_or_insert(counter.here);
                counter.here = origin(unit, operand, reporter).unwrap_or(counter.here);
            }
            _ => {}
        }
        counter.here.offset += unit.statements[index].length as i64;
        let Location { block, offset } = counter.here;
        let highest = match block.0 {
            0 if current != 0 => &mut counter.highest_fixed_address,
            block => &mut counters[block as usize].highest_offset,
        };
        *highest = offset.max(*highest);
    }
    counters
}

fn reserved<'a>(unit: &mut Unit<'a>, operand: Expression<'a>, size: Size, reporter: &mut Reporter) -> Option<usize> {
    let count = unit.number(operand, "the count", reporter)?;
    let memory_size = Model::Xe.memory_size();
    let bytes = usize::try_from(count).ok().and_then(|count| count.checked_mul(size as usize));
    let error = match bytes {
        Some(bytes) if bytes <= memory_size => return Some(bytes),
        _ if count < 0 => Mistake::error(operand.text, format!("the count is negative: {count}")),
        _ => Mistake::error(operand.text, format!("this is more than all {memory_size} bytes of memory")),
    };
    reporter.tell(operand.line, error);
    None
}

fn origin<'a>(unit: &mut Unit<'a>, operand: Expression<'a>, reporter: &mut Reporter) -> Option<Location> {
    let value = unit.meaningful_value(operand, reporter)?;
    let block = match value.unknowns[..] {
        [] => BlockId::default(),
        [(Unknown::Block(block), 1)] => block,
        _ => {
            reporter
                .tell(operand.line, Mistake::error(operand.text, "ORG needs a number, or an address in this section"));
            return None;
        }
    };
    let offset = within_memory(value.number, operand, reporter)?;
    let start = unit.start.unwrap_or_default();
    if block == BlockId::default() && offset < start.value().into() && value.is_absolute() && !reporter.is_sictools() {
        let is_decimal = operand.text.bytes().all(|byte| byte.is_ascii_digit());
        let warning = Mistake::warning(operand.text, format!("ORG goes to {offset:06X}, before the start at {start}"));
        let help =
            format!("digits are hex only after START; write 0x{} for hex, or 0x{offset:X} to keep this", operand.text);
        is_decimal.then(|| reporter.tell(operand.line, warning.help(help)));
    }
    Some(Location { block, offset })
}

fn fix_addresses(unit: &mut Unit, block_starts: &[i64], reporter: &mut Reporter) {
    let size = reporter.options.model.memory_size() as i64;
    let mut end = i64::from(unit.extent().start.value());
    let mut first_outside = None;
    for statement in &mut unit.statements {
        let Some(location) = &mut statement.location else { continue };
        *location =
            Location { offset: block_starts[location.block.0 as usize] + location.offset, ..Location::default() };
        let past = location.offset + statement.length as i64;
        end = end.max(past);
        if past > size {
            first_outside = Some(first_outside.unwrap_or((past, statement.line)).min((past, statement.line)));
        }
    }
    unit.end = Address::default().offset(end.min(size));
    if let Some((_, line)) = first_outside {
        let error = Mistake::error("", "the program passes the end of memory here");
        let note = format!("it reaches address {:X}, and the last is {:X}", end - 1, size - 1);
        reporter.tell(line, error.note(note).help("reserve less, or start lower"));
    }
}

//! Warnings about programs that assemble but are unlikely to do what was meant.

mod flow;
mod names;
mod operands;

pub(super) use names::exports;

use super::reporter::Reporter;
use super::unit::{Statement, Unit};

pub(super) fn check(units: &[Unit], reporter: &mut Reporter) {
    for unit in units {
        let mut by_address: Vec<&Statement> = unit.statements.iter().filter(|statement| statement.length > 0).collect();
        by_address.sort_by_key(|statement| (statement.address(), statement.code.is_empty()));
        flow::fall_through(unit, &by_address, reporter);
        flow::overlaps(&by_address, reporter);
        flow::pool_in_reserved_space(&by_address, reporter);
        operands::check(unit, &by_address, reporter);
        names::unused_lone_labels(unit, reporter);
    }
    flow::start_in_data(units, reporter);
    operands::base_never_loaded(units, reporter);
}

//! Where SicTools' idea of an absolute symbol differs from the book's, and so changes an instruction's bytes.

use std::collections::BTreeSet;

use super::symbols::Meaning;
use super::unit::{Expression, Operator, Token, Unit};
use super::value::Value;

/// A definition is looked at for each use, so one with more terms is not: the book's way is right for it too.
const LONGEST: usize = 1000;

/// Whether SicTools tries `operand` as a 12-bit number before it tries PC and the base.
///
/// It does for `EQU *`, and for `EQU LAST-FIRST`, but not for `EQU LAST-FIRST-2`.
pub(super) fn takes_for_absolute(unit: &Unit, operand: Expression, value: &Value) -> bool {
    let &[Token::Symbol(symbol)] = unit.tokens_of(operand) else { return value.is_absolute() };
    let Meaning::Equate(definition) = unit.symbols[symbol].meaning else { return false };
    match unit.tokens_of(definition) {
        _ if !value.is_late => true,
        [Token::Here(_)] => true,
        [operands @ .., Token::Binary(operator @ (Operator::Add | Operator::Subtract))]
            if operands.len() <= LONGEST =>
        {
            let (left, right) = split_operands(operands);
            let (left, right) = (distinct_symbols(left), distinct_symbols(right));
            left == right && (*operator == Operator::Subtract || left == 0)
        }
        _ => false,
    }
}

/// Cuts two expressions in postfix order apart.
fn split_operands(tokens: &[Token]) -> (&[Token], &[Token]) {
    let mut wanted = 1;
    let start = tokens.iter().rposition(|token| {
        wanted += match token {
            Token::Binary(_) => 1,
            Token::Negate => 0,
            _ => -1,
        };
        wanted == 0
    });
    tokens.split_at(start.unwrap_or(0))
}

fn distinct_symbols(tokens: &[Token]) -> usize {
    let symbols = tokens.iter().filter_map(|token| if let Token::Symbol(symbol) = token { Some(symbol) } else { None });
    symbols.collect::<BTreeSet<_>>().len()
}

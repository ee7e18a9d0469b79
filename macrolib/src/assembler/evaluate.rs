//! Evaluates expressions. An EQU is evaluated when it is first needed, so it may refer forward.

use super::reporter::Reporter;
use super::symbols::{Meaning, SymbolId};
use super::unit::{Expression, Operator, StatementId, Token, Unit};
use super::value::{Location, Trouble, Unknown, Value};
use crate::mistake::Mistake;

/// How many names of a cycle an error lists.
const LISTED_NAMES: usize = 8;
const PAIR_THEM: &str = "addresses must cancel in pairs, as in LAST-FIRST, with at most one left over and added";
const AS_SICTOOLS: &str = "under --dialect sictools an address counts as a number";

#[derive(Clone)]
pub(super) enum Progress {
    NotStarted,
    Started,
    Done(Value),
    Failed,
}

impl<'a> Unit<'a> {
    /// `None` once an error has been told.
    pub(super) fn value(&mut self, expression: Expression<'a>, reporter: &mut Reporter) -> Option<Value> {
        for index in expression.tokens.0..expression.tokens.1 {
            if let Token::Symbol(symbol) = self.tokens[index as usize] {
                self.settle(symbol, reporter);
            }
        }
        self.compute(expression, reporter)
    }

    /// The same, where the value has to be a number or an address.
    pub(super) fn meaningful_value(&mut self, expression: Expression<'a>, reporter: &mut Reporter) -> Option<Value> {
        meaningful(self.value(expression, reporter)?, expression, reporter)
    }

    /// The same, where `user` needs a number.
    pub(super) fn number(&mut self, expression: Expression<'a>, user: &str, reporter: &mut Reporter) -> Option<i64> {
        let value = self.value(expression, reporter)?;
        if !value.is_absolute() {
            let problem = match value.addresses {
                _ if value.is_external() => "depends on an external symbol",
                0 => "depends on where the blocks will lie",
                _ => "is an address",
            };
            let error = Mistake::error(expression.text, format!("{user} needs a number, and this {problem}"));
            reporter.tell(expression.line, error.help("a label stands for its address; give a number a name with EQU"));
        }
        value.is_absolute().then_some(value.number)
    }

    /// Evaluates the EQU of `root`, if it has one, after all that it depends on. Chains can be long, so it loops.
    pub(super) fn settle(&mut self, root: SymbolId, reporter: &mut Reporter) {
        let mut path: Vec<(SymbolId, Expression, usize)> = Vec::new();
        let mut next = Some(root);
        loop {
            if let Some(symbol) = next.take()
                && let Meaning::Equate(expression) = self.symbols[symbol].meaning
            {
                match self.equates[symbol.index()] {
                    Progress::NotStarted => {
                        self.equates[symbol.index()] = Progress::Started;
                        path.push((symbol, expression, 0));
                    }
                    Progress::Started => {
                        let start = path.iter().rposition(|&(member, ..)| member == symbol).unwrap_or(0);
                        self.tell_cycle(&path[start..], reporter);
                        return path.iter().for_each(|(member, ..)| self.equates[member.index()] = Progress::Failed);
                    }
                    _ => {}
                }
            }
            let Some((symbol, expression, position)) = path.last_mut() else { return };
            match self.tokens_of(*expression).get(*position) {
                Some(&Token::Symbol(needed)) => next = Some(needed),
                Some(_) => {}
                None => {
                    let value = self.compute(*expression, reporter);
                    let value = value.and_then(|value| meaningful(value, *expression, reporter));
                    let is_later = |token: &Token| matches!(*token, Token::Symbol(needed) if needed > *symbol);
                    let looks_ahead = self.tokens_of(*expression).iter().any(is_later);
                    let value = value.map(|value| Value { is_late: value.is_late || looks_ahead, ..value });
                    self.equates[symbol.index()] = value.map_or(Progress::Failed, Progress::Done);
                    path.pop();
                    continue;
                }
            }
            *position += 1;
        }
    }

    fn tell_cycle(&self, cycle: &[(SymbolId, Expression, usize)], reporter: &mut Reporter) {
        let (first, expression, _) = cycle[0];
        let mut names: Vec<_> = cycle.iter().take(LISTED_NAMES).map(|&(id, ..)| self.symbols[id].name).collect();
        names.extend((cycle.len() > LISTED_NAMES).then_some("..."));
        let name = self.symbols[first].name;
        let error = Mistake::error(expression.text, format!("{name} is defined in terms of itself"));
        let error = error.note(format!("the cycle is {} -> {name}", names.join(" -> ")));
        reporter.tell(expression.line, error.help("give one of them a value of its own"));
    }

    /// The value of a symbol, as far as it has been settled.
    pub(super) fn value_of(&self, symbol: SymbolId) -> Option<Value> {
        match (self.symbols[symbol].meaning, self.equates.get(symbol.index())) {
            (Meaning::Label(statement), _) => self.location_of(statement),
            (Meaning::Equate(_), Some(Progress::Done(value))) => Some(value.clone()),
            (Meaning::External, _) => {
                Some(Value { unknowns: vec![(Unknown::External(symbol), 1)], ..Value::default() })
            }
            (Meaning::SectionName, _) => {
                Some(Location { offset: self.start?.value().into(), ..Location::default() }.into())
            }
            _ => None,
        }
    }

    fn location_of(&self, statement: StatementId) -> Option<Value> {
        self.statement(statement)?.location.map(Value::from)
    }

    fn compute(&self, expression: Expression, reporter: &mut Reporter) -> Option<Value> {
        let tokens = self.tokens_of(expression);
        if let &[only] = tokens {
            return self.operand(only, expression, reporter);
        }
        let mut stack: Vec<Value> = Vec::new();
        for &token in tokens {
            let value = match token {
                Token::Negate => apply(Value::default(), Operator::Subtract, stack.pop()?, expression, reporter),
                Token::Binary(operator) => {
                    let right = stack.pop()?;
                    apply(stack.pop()?, operator, right, expression, reporter)
                }
                _ => self.operand(token, expression, reporter),
            };
            stack.push(value?);
        }
        stack.pop()
    }

    fn operand(&self, token: Token, expression: Expression, reporter: &mut Reporter) -> Option<Value> {
        let (value, name) = match token {
            Token::Number(number) => return Some(Value::absolute(number)),
            Token::Here(statement) => (self.location_of(statement), "*"),
            Token::Symbol(symbol) => match self.symbols[symbol].meaning {
                Meaning::Label(_) | Meaning::SectionName => (self.value_of(symbol), self.symbols[symbol].name),
                _ => return self.value_of(symbol),
            },
            _ => return None,
        };
        if value.is_none() {
            let error = Mistake::error(expression.text, format!("the address of {name} is needed before it is known"));
            reporter.tell(
                expression.line,
                error.help(
                    "give a number a name with EQU; START, ORG and the RES directives can use only labels above them",
                ),
            );
        }
        value
    }
}

fn apply(left: Value, operator: Operator, right: Value, whole: Expression, reporter: &mut Reporter) -> Option<Value> {
    let numbers = (left.number, right.number);
    let is_local = left.unknowns.is_empty() && right.unknowns.is_empty();
    let error = match left.apply(operator, right) {
        Ok(value) => return Some(value),
        Err(Trouble::NotAbsolute) if is_local && reporter.is_sictools() => {
            reporter.tell(whole.line, not_relocatable(whole));
            let left = Value { is_late: true, ..Value::absolute(numbers.0) };
            return apply(left, operator, Value::absolute(numbers.1), whole, reporter);
        }
        Err(Trouble::NotAbsolute) => {
            Mistake::error(whole.text, "an address cannot be multiplied or divided").help(PAIR_THEM).note(AS_SICTOOLS)
        }
        Err(Trouble::DivisionByZero) => Mistake::error(whole.text, "this divides by zero"),
        Err(Trouble::TooLarge) => Mistake::error(whole.text, "the value is too large, or sums too many addresses"),
    };
    reporter.tell(whole.line, error);
    None
}

/// SicTools computes with addresses as with any numbers.
fn meaningful(value: Value, expression: Expression, reporter: &mut Reporter) -> Option<Value> {
    if value.is_meaningful() {
        Some(value)
    } else if reporter.is_sictools() {
        reporter.tell(expression.line, not_relocatable(expression));
        Some(Value { addresses: 0, ..value })
    } else {
        reporter.tell(expression.line, neither(expression, Mistake::error).note(AS_SICTOOLS));
        None
    }
}

/// An error or a warning, by `make`, for an expression such as `FIRST+LAST`.
pub(super) fn neither<'a>(expression: Expression<'a>, make: fn(&'a str, &'static str) -> Mistake<'a>) -> Mistake<'a> {
    make(expression.text, "this is neither a number nor an address").help(PAIR_THEM)
}

fn not_relocatable(expression: Expression<'_>) -> Mistake<'_> {
    neither(expression, Mistake::warning).note("its value holds only if the program is not moved")
}

//! Parses an expression, and looks up its names.

use std::cmp::Ordering::{Equal, Greater, Less};

use sicemu_isa::{Address, Diagnostic, Register};
use sicemu_machine::debugging::Debuggee;

use super::tokens::{self, Token};
use super::{Expression, Operator};
use crate::program::{Knowledge, Meaning, Variable, Width};

/// From the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 7] = [
    &[("||", Operator::Or)],
    &[("&&", Operator::And)],
    &[
        ("==", EQUALS),
        ("=", EQUALS),
        ("!=", Operator::Compare(&[Less, Greater])),
        ("<>", Operator::Compare(&[Less, Greater])),
        ("<", Operator::Compare(&[Less])),
        ("<=", Operator::Compare(&[Less, Equal])),
        (">", Operator::Compare(&[Greater])),
        (">=", Operator::Compare(&[Greater, Equal])),
    ],
    &[("|", Operator::BitOr)],
    &[("&", Operator::BitAnd)],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)],
];
const SUMS: usize = 5;
const EQUALS: Operator = Operator::Compare(&[Equal]);

/// What names mean.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) knowledge: &'a Knowledge,
    pub(crate) debuggee: &'a Debuggee,
    /// Its control section's symbols come first.
    pub(crate) near: Address,
}

impl<'a> Scope<'a> {
    pub(crate) fn parse(self, text: &str) -> Result<Expression, Diagnostic> {
        let mut parser = Parser::new(self, text)?;
        let expression = parser.level(0)?;
        parser.tokens.last().map_or(Ok(expression), |_| Err(parser.expected("an operator")))
    }

    /// A sum whose first term, if that is a plain label, stands for its address.
    pub(super) fn parse_address(self, text: &str) -> Result<Expression, Diagnostic> {
        let mut parser = Parser::new(self, text)?;
        let is_sum = matches!(parser.tokens[..], [.., (Token::Sign("+" | "-"), _), (Token::Name(name), _)] if self.built_in(name).is_none());
        if is_sum {
            parser.tokens.push((Token::Sign("#"), text));
        }
        let mut sum = parser.term()?;
        while let Some(&(_, operator)) = LEVELS[SUMS].iter().find(|(sign, _)| parser.take(sign)) {
            sum = sum.binary(operator, parser.level(SUMS + 1)?);
        }
        let error =
            || Diagnostic::error(format!("{text} is not a place")).help("a condition follows `if`; see `help places`");
        parser.tokens.last().map_or(Ok(sum), |_| Err(error()))
    }

    pub(crate) fn symbol(self, name: &str) -> Result<&'a Meaning, Diagnostic> {
        self.knowledge.symbols.find(name, self.near).ok_or_else(|| self.knowledge.symbols.unknown(name))
    }

    /// A register's name always means the register, unless it is in lower case and a label is spelt just so.
    pub(crate) fn built_in(self, name: &str) -> Option<Expression> {
        let bare = name.strip_prefix('$').unwrap_or(name);
        let is_label = self.knowledge.symbols.has_exactly(name);
        match Register::from_name(bare) {
            Some(register) if !is_label || name == register.to_string() => Some(Expression::Register(register)),
            _ if is_label => None,
            _ if bare.eq_ignore_ascii_case("cc") => Some(Expression::ConditionCode),
            _ if bare.eq_ignore_ascii_case("cycles") => Some(Expression::Cycles),
            _ => bare.eq_ignore_ascii_case("instructions").then_some(Expression::Instructions),
        }
    }
}

struct Parser<'a> {
    scope: Scope<'a>,
    /// The next is the last.
    tokens: Vec<(Token<'a>, &'a str)>,
}

impl<'a> Parser<'a> {
    fn new(scope: Scope<'a>, text: &'a str) -> Result<Parser<'a>, Diagnostic> {
        Ok(Parser { scope, tokens: tokens::split(text)?.into_iter().rev().collect() })
    }

    fn level(&mut self, level: usize) -> Result<Expression, Diagnostic> {
        let Some(operators) = LEVELS.get(level) else { return self.term() };
        let mut left = self.level(level + 1)?;
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.take(sign)) {
            left = left.binary(operator, self.level(level + 1)?);
        }
        Ok(left)
    }

    fn term(&mut self) -> Result<Expression, Diagnostic> {
        let error = self.expected("a name or a number");
        match self.tokens.pop().map(|(token, _)| token) {
            Some(Token::Constant(value)) => Ok(Expression::Constant(value)),
            Some(Token::Name(name))
                if !self.is_next("[")
                    && let Some(built_in) = self.scope.built_in(name) =>
            {
                Ok(built_in)
            }
            Some(Token::Name(name)) => self.symbol(name),
            Some(Token::Sign("-")) => Ok(Expression::integer(0).binary(Operator::Subtract, self.term()?)),
            Some(Token::Sign("!")) => Ok(Expression::integer(0).binary(EQUALS, self.term()?)),
            Some(Token::Sign("*" | "@")) => Ok(Expression::Memory(Box::new(self.term()?), Width::Word)),
            Some(Token::Sign("#" | "&")) => {
                let name = self.tokens.pop_if(|(token, _)| matches!(token, Token::Name(_)));
                let operand = if let Some((Token::Name(name), _)) = name { self.symbol(name) } else { self.term() }?;
                Ok(if let Expression::Memory(address, _) = operand { *address } else { operand })
            }
            Some(Token::Sign("(")) => self.enclosed(")"),
            Some(Token::Sign("[")) => Ok(Expression::Memory(Box::new(self.enclosed("]")?), Width::Word)),
            _ => Err(error),
        }
    }

    fn symbol(&mut self, name: &str) -> Result<Expression, Diagnostic> {
        let variable @ Variable { bytes, element } = match self.scope.symbol(name)? {
            Meaning::Constant(value) => return Ok(Expression::integer(*value)),
            Meaning::Label(variable) => variable,
        };
        let start = Expression::integer(bytes.start.value().into());
        let (offset, width) = if self.take("[") {
            (self.enclosed("]")?.binary(Operator::Multiply, Expression::integer(element.bytes() as i64)), *element)
        } else if self.take(",") {
            let index = self.tokens.pop_if(|(token, _)| matches!(token, Token::Name("X" | "x")));
            (index.map(|_| Expression::Register(Register::X)).ok_or_else(|| self.expected("X"))?, *element)
        } else {
            return Ok(Expression::Memory(Box::new(start), variable.width()));
        };
        Ok(Expression::Memory(Box::new(start.binary(Operator::Add, offset)), width))
    }

    fn enclosed(&mut self, closing: &'static str) -> Result<Expression, Diagnostic> {
        let inside = self.level(0)?;
        if self.take(closing) { Ok(inside) } else { Err(self.expected(closing)) }
    }

    fn is_next(&self, sign: &'static str) -> bool {
        self.tokens.last().is_some_and(|(token, _)| *token == Token::Sign(sign))
    }

    fn take(&mut self, sign: &'static str) -> bool {
        self.tokens.pop_if(|(token, _)| *token == Token::Sign(sign)).is_some()
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let place = self.tokens.last().map_or("the end".to_owned(), |(_, rest)| format!("`{rest}`"));
        Diagnostic::error(format!("expected {what} at {place}")).help("`help expressions` shows what can be written")
    }
}

//! Parses expressions. A blank may be part of one or may start a comment, which depends on what is defined.

use super::{Parsed, Parser};
use crate::assembler::symbols::Symbols;
use crate::assembler::unit::{Expression, Operator, StatementId, Token};
use crate::mistake::Mistake;
use crate::syntax::{self, Constant, Cursor, MAX_NESTING};

const SUMS: [(char, Operator); 2] = [('+', Operator::Add), ('-', Operator::Subtract)];
const PRODUCTS: [(char, Operator); 3] =
    [('*', Operator::Multiply), ('/', Operator::Divide), ('%', Operator::Remainder)];

/// One try at reading an expression.
struct Attempt<'a, 's> {
    cursor: Cursor<'a>,
    symbols: &'s Symbols<'a>,
    tokens: &'s mut Vec<Token>,
    here: StatementId,
    /// Whether an operator may come after a blank outside parentheses.
    is_spaced: bool,
    depth: usize,
    undefined: Vec<&'a str>,
}

impl<'a> Parser<'a, '_> {
    pub(super) fn expression(&mut self, cursor: &mut Cursor<'a>) -> Parsed<'a, Expression<'a>> {
        let (start, first) = (*cursor, self.unit.tokens.len());
        let (mut end, mut undefined) = self.attempt(start, false)?;
        if syntax::continues_expression(end.rest()) {
            let tight_tokens = self.unit.tokens.len();
            let rest = end.past_blanks().rest().trim_end();
            match self.attempt(start, true) {
                Ok((spaced_end, missing)) if missing.len() == undefined.len() && ends_cleanly(spaced_end) => {
                    self.unit.tokens.drain(first..tight_tokens);
                    (end, undefined) = (spaced_end, missing);
                    if !syntax::is_over(end.rest()) && end.past_blanks().peek() != Some(',') {
                        let warning = Mistake::warning(end.since(start), "all of this is read as the operand");
                        self.tell(warning.help("start the comment with a dot"));
                    }
                }
                spaced => {
                    self.unit.tokens.truncate(tight_tokens);
                    let missing = spaced.ok().and_then(|(_, missing)| missing.get(undefined.len()).copied());
                    let reason =
                        missing.map_or("it is no expression".to_owned(), |name| format!("{name} is not defined"));
                    let warning = Mistake::warning(rest, format!("this is read as a comment, since {reason}"));
                    self.tell(warning.help("if it is one, start it with a dot"));
                }
            }
        }
        for name in undefined {
            self.reporter.undefined(self.line, name, &self.unit.symbols);
        }
        *cursor = end;
        Ok(self.stored(first, end.since(start)))
    }

    /// Whether the expression that starts at `start` goes on past `first_term`, with all its names defined.
    pub(super) fn is_compound(&mut self, start: Cursor<'a>, first_term: Cursor) -> bool {
        let first = self.unit.tokens.len();
        let resolves = |(end, undefined): (Cursor, Vec<&str>)| undefined.is_empty() && ends_cleanly(end);
        let is_compound = syntax::continues_expression(first_term.rest())
            && (!first_term.rest().starts_with([' ', '\t']) || self.attempt(start, true).is_ok_and(resolves));
        self.unit.tokens.truncate(first);
        is_compound
    }

    /// SicTools reads one number or name where this is called. If more follows, it gives that term and drops the rest.
    pub(super) fn first_term_only(&mut self, cursor: &mut Cursor<'a>) -> Option<Cursor<'a>> {
        let (start, mut first_term) = (*cursor, *cursor);
        first_term.eat('-');
        let is_cut = self.reporter.follows_sictools(self.line)
            && !first_term.name().is_empty()
            && syntax::continues_expression(first_term.rest());
        is_cut.then(|| {
            self.drop_as_sictools(first_term, "name the expression with EQU");
            cursor.advance(start.rest().len());
            Cursor::new(first_term.since(start))
        })
    }

    pub(super) fn single(&mut self, token: Token, text: &'a str) -> Expression<'a> {
        self.unit.tokens.push(token);
        self.stored(self.unit.tokens.len() - 1, text)
    }

    fn stored(&mut self, first: usize, text: &'a str) -> Expression<'a> {
        for token in &self.unit.tokens[first..] {
            if let &Token::Symbol(symbol) = token {
                self.unit.uses.push((symbol, self.line));
            }
        }
        Expression { text, line: self.line, tokens: (first as u32, self.unit.tokens.len() as u32) }
    }

    /// Adds its tokens, and gives its end and the names in it that are not defined.
    fn attempt(&mut self, cursor: Cursor<'a>, is_spaced: bool) -> Parsed<'a, (Cursor<'a>, Vec<&'a str>)> {
        let here = self.current();
        let (symbols, tokens) = (&self.unit.symbols, &mut self.unit.tokens);
        let mut attempt = Attempt { cursor, symbols, tokens, here, is_spaced, depth: 0, undefined: Vec::new() };
        attempt.sum()?;
        Ok((attempt.cursor, attempt.undefined))
    }
}

fn ends_cleanly(cursor: Cursor) -> bool {
    cursor.rest().starts_with([' ', '\t', ',', '\'']) || syntax::is_over(cursor.rest())
}

impl<'a> Attempt<'a, '_> {
    fn sum(&mut self) -> Parsed<'a, ()> {
        self.product()?;
        while let Some(operator) = self.operator(&SUMS) {
            self.product()?;
            self.tokens.push(Token::Binary(operator));
        }
        Ok(())
    }

    fn product(&mut self) -> Parsed<'a, ()> {
        self.signed()?;
        while let Some(operator) = self.operator(&PRODUCTS) {
            self.signed()?;
            self.tokens.push(Token::Binary(operator));
        }
        Ok(())
    }

    fn operator(&mut self, choices: &[(char, Operator)]) -> Option<Operator> {
        let mut ahead = if self.is_spaced || self.depth > 0 { self.cursor.past_blanks() } else { self.cursor };
        let &(_, operator) = choices.iter().find(|(sign, _)| !ahead.rest().starts_with("//") && ahead.eat(*sign))?;
        self.cursor = ahead;
        Some(operator)
    }

    fn signed(&mut self) -> Parsed<'a, ()> {
        let signs = self.cursor.take_while(|character| matches!(character, '+' | '-' | ' ' | '\t'));
        self.term()?;
        if signs.matches('-').count() % 2 == 1 {
            self.tokens.push(Token::Negate);
        }
        Ok(())
    }

    fn term(&mut self) -> Parsed<'a, ()> {
        let start = self.cursor;
        let token = if let Some(constant) = Constant::read(&mut self.cursor)? {
            let error = || Mistake::error(self.cursor.since(start), "as a number, a constant needs one to three bytes");
            Token::Number(constant.number().ok_or_else(error)?)
        } else if self.cursor.eat('*') {
            Token::Here(self.here)
        } else if self.cursor.eat('(') || self.cursor.eat('[') {
            return self.group(start);
        } else {
            self.word()?
        };
        self.tokens.push(token);
        Ok(())
    }

    fn group(&mut self, start: Cursor<'a>) -> Parsed<'a, ()> {
        let opening = self.cursor.since(start);
        if self.depth == MAX_NESTING {
            return Err(Mistake::error(opening, format!("parentheses nest deeper than the limit of {MAX_NESTING}")));
        }
        self.depth += 1;
        self.sum()?;
        self.depth -= 1;
        self.cursor.skip_blanks();
        let closing = if opening == "(" { ')' } else { ']' };
        if self.cursor.eat(closing) {
            Ok(())
        } else {
            Err(Mistake::error(opening, format!("this has no closing {closing}")))
        }
    }

    fn word(&mut self) -> Parsed<'a, Token> {
        let word = self.cursor.name();
        if word.is_empty() {
            let error = Mistake::error(self.cursor.next_word(), "expected a number or a name");
            return Err(match self.cursor.peek() {
                Some('#' | '@' | '=') => error.help("#, @ and = stand only at the start of an instruction's operand"),
                Some('&') => error.help("parameters and variables belong between MACRO and MEND"),
                _ => error,
            });
        }
        if !syntax::starts_name(word) {
            return syntax::number(word).map(Token::Number).ok_or_else(|| bad_number(word));
        }
        let hex = || name_as_hex(word);
        Ok(self.symbols.find(word).map(Token::Symbol).or_else(|| hex().map(Token::Number)).unwrap_or_else(|| {
            self.undefined.push(word);
            Token::Undefined
        }))
    }
}

/// `$FF` and `$1000`, when they are no labels. A macro's `$ABAD` is too long to be taken for one.
fn name_as_hex(word: &str) -> Option<i64> {
    let digits = word.strip_prefix('$').filter(|digits| digits.len() <= 2 || !syntax::starts_name(digits))?;
    i64::from_str_radix(digits, 16).ok()
}

fn bad_number(word: &str) -> Mistake<'_> {
    match word {
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => Mistake::error(word, "the number is too large"),
        _ if word.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            Mistake::error(word, format!("{word} is not a decimal number")).help(format!("for hex, write 0x{word}"))
        }
        _ => Mistake::error(word, format!("{word} is not a number"))
            .help("write 255, 0xFF, 0FFH, 0o377 or 0b11111111; a name cannot start with a digit"),
    }
}

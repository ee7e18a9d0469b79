//! A control section on its way through the assembler. Each step fills in more of it.

use std::ops::Range;

use sicemu_isa::object::Modification;
use sicemu_isa::{Address, Mode, Opcode};

use super::evaluate::Progress;
use super::symbols::{SymbolId, Symbols};
use super::value::{BlockId, Location};
use crate::source::LineId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StatementId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// Expressions are stored in postfix order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Token {
    Number(i64),
    Symbol(SymbolId),
    /// `*`.
    Here(StatementId),
    /// A name whose error has been told.
    Undefined,
    Negate,
    Binary(Operator),
}

#[derive(Clone, Copy)]
pub(super) struct Expression<'a> {
    pub(super) text: &'a str,
    pub(super) line: LineId,
    /// Its place in [`Unit::tokens`].
    pub(super) tokens: (u32, u32),
}

/// The element of a directive that holds or reserves data. `as usize` gives its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Size {
    Byte = 1,
    Word = 3,
    Float = 6,
}

/// One value of BYTE, WORD or FLOT, or of a literal.
pub(super) enum Datum<'a> {
    /// To be padded on the right to a multiple of the size.
    Bytes(Vec<u8>, Size),
    Computed(Expression<'a>, Size),
}

impl Datum<'_> {
    pub(super) fn length(&self) -> usize {
        match self {
            Datum::Bytes(bytes, size) => bytes.len().next_multiple_of(*size as usize),
            Datum::Computed(_, size) => *size as usize,
        }
    }
}

/// An instruction of format 3 or 4, or of plain SIC.
#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub(super) opcode: Opcode,
    pub(super) is_extended: bool,
    pub(super) mode: Mode,
    pub(super) indexed: bool,
    /// RSUB has none.
    pub(super) target: Option<Expression<'a>>,
}

pub(super) enum Action<'a> {
    Nothing,
    /// Format 1 or 2. A register is its number.
    Short(Opcode, [Option<Expression<'a>>; 2]),
    Memory(Reference<'a>),
    Data(Vec<Datum<'a>>),
    /// An entry of a pool, as it was first written.
    Literal(&'a str, Datum<'a>),
    Reserve(Expression<'a>, Size),
    Equate(SymbolId),
    Base(Option<Expression<'a>>),
    Org(Option<Expression<'a>>),
    Use(BlockId),
}

pub(super) struct Statement<'a> {
    /// For a literal, the line that its pool follows.
    pub(super) line: LineId,
    pub(super) action: Action<'a>,
    pub(super) length: usize,
    pub(super) location: Option<Location>,
    /// Its place in [`Unit::code`].
    pub(super) code: Range<usize>,
}

impl Statement<'_> {
    pub(super) fn opcode(&self) -> Option<Opcode> {
        match self.action {
            Action::Short(opcode, _) | Action::Memory(Reference { opcode, .. }) => Some(opcode),
            _ => None,
        }
    }

    /// Once the section has been laid out.
    pub(super) fn address(&self) -> Address {
        Address::default().offset(self.location.map_or(0, |location| location.offset))
    }
}

/// A program block, which USE selects.
pub(super) struct Block<'a> {
    pub(super) name: &'a str,
    pub(super) extent: Range<Address>,
}

pub(super) struct Unit<'a> {
    pub(super) name: &'a str,
    /// Its START or CSECT, or else its first statement.
    pub(super) head: LineId,
    /// Each statement's line, and the symbol that it defines.
    pub(super) lines: Vec<(LineId, Option<SymbolId>)>,
    pub(super) symbols: Symbols<'a>,

    pub(super) tokens: Vec<Token>,
    pub(super) statements: Vec<Statement<'a>>,
    /// The first has no name.
    pub(super) blocks: Vec<Block<'a>>,
    pub(super) start_operand: Option<Expression<'a>>,
    pub(super) entry_operand: Option<Expression<'a>>,
    /// In the order of the EXTDEF statements.
    pub(super) exports: Vec<SymbolId>,
    /// Each use of a symbol.
    pub(super) uses: Vec<(SymbolId, LineId)>,

    /// `None` until its START has been evaluated.
    pub(super) start: Option<Address>,
    pub(super) end: Address,
    /// How far each symbol's EQU has been evaluated.
    pub(super) equates: Vec<Progress>,

    pub(super) code: Vec<u8>,
    pub(super) modifications: Vec<(Modification, LineId)>,
    pub(super) entry: Option<Address>,
}

impl<'a> Unit<'a> {
    pub(super) fn new(head: LineId) -> Self {
        Unit {
            name: "",
            head,
            lines: Vec::new(),
            symbols: Symbols::default(),
            tokens: Vec::new(),
            statements: Vec::new(),
            blocks: vec![Block { name: "", extent: Range::default() }],
            start_operand: None,
            entry_operand: None,
            exports: Vec::new(),
            uses: Vec::new(),
            start: None,
            end: Address::default(),
            equates: Vec::new(),
            code: Vec::new(),
            modifications: Vec::new(),
            entry: None,
        }
    }

    pub(super) fn tokens_of(&self, expression: Expression) -> &[Token] {
        &self.tokens[expression.tokens.0 as usize..expression.tokens.1 as usize]
    }

    pub(super) fn statement(&self, id: StatementId) -> Option<&Statement<'a>> {
        self.statements.get(id.0 as usize)
    }

    pub(super) fn bytes_of(&self, statement: &Statement) -> &[u8] {
        &self.code[statement.code.clone()]
    }

    pub(super) fn extent(&self) -> Range<Address> {
        self.start.unwrap_or_default()..self.end
    }
}

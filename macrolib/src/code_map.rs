//! Tells code from data in an object program, which does not mark either, by following its jumps.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use sicemu_isa::{Access, Address, AddressField, Image, Instruction, Mode, Opcode, Word};

use crate::SourceMap;

/// A stretch of this many sensible instructions is taken for code even if it has not ended yet.
const CONVINCING_RUN: usize = 64;
/// XE assemblers reach lower addresses PC-relatively, so a plain SIC "instruction" naming one is a small constant.
const LOWEST_SIC_FALLBACK: u32 = 0x800;
const POINTER_BYTES: u8 = 3;

/// An instruction found in a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// What stands there.
    pub instruction: Instruction,
    /// The address that its field names, before indexing, if that can be known without running it.
    pub target: Option<Address>,
}

/// How an instruction uses a place as data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataUse {
    /// The instruction's address.
    pub user: Address,
    /// How many bytes it moves.
    pub bytes: u8,
}

/// Which bytes of a program are instructions and which are their operands. It is a good guess, not a proof.
#[derive(Clone, Debug, Default)]
pub struct CodeMap {
    code: BTreeMap<Address, Statement>,
    data: BTreeMap<Address, DataUse>,
}

impl CodeMap {
    /// Maps `image`, which with its reserved space covers `extent` and starts running at `entries`.
    ///
    /// Where `source` knows an address, it is believed.
    pub fn new(image: &Image, extent: Range<Address>, entries: &[Address], source: &SourceMap) -> CodeMap {
        let entries: Vec<_> = entries.iter().copied().chain(source.instructions()).collect();
        CodeMap::survey(image, extent, &entries, source, &BTreeSet::new())
    }

    /// `unlinked` are the addresses of fields that still wait for an external symbol.
    pub(crate) fn survey(
        image: &Image,
        extent: Range<Address>,
        entries: &[Address],
        source: &SourceMap,
        unlinked: &BTreeSet<Address>,
    ) -> CodeMap {
        let is_xe = !entries.first().is_some_and(|&entry| image.decode(entry).is_ok_and(Instruction::is_plain_sic));
        let survey = |known_data| {
            let map = CodeMap { code: BTreeMap::new(), data: known_data };
            let mut survey = Survey {
                image,
                extent: extent.clone(),
                source,
                unlinked,
                map,
                base: None,
                is_xe,
                leads: BTreeSet::new(),
            };
            survey.explore(entries);
            survey.map
        };
        // Code can run up to a variable before the instruction that names it has been seen, so look twice.
        let mut map = survey(survey(BTreeMap::new()).data);
        map.data = map.code.iter().filter_map(|(&address, statement)| data_use(address, statement)).rev().collect();
        map
    }

    /// The instruction that starts at `address`.
    pub fn statement_at(&self, address: Address) -> Option<Statement> {
        self.code.get(&address).copied()
    }

    /// Every instruction, lowest first.
    pub fn statements(&self) -> impl Iterator<Item = (Address, Statement)> {
        self.code.iter().map(|(&address, &statement)| (address, statement))
    }

    /// The first instruction that reads or writes the data that start at `address`.
    pub fn data_at(&self, address: Address) -> Option<DataUse> {
        self.data.get(&address).copied()
    }

    /// The address of the instruction that has a byte at `address`.
    pub fn start_of_instruction(&self, address: Address) -> Option<Address> {
        let (&start, statement) = self.code.range(..=address).next_back()?;
        (address < start.after(statement.instruction.length())).then_some(start)
    }
}

impl Statement {
    /// Whether the next instruction in memory may run after this one.
    pub fn falls_through(self) -> bool {
        !matches!(self.instruction.opcode(), Opcode::J | Opcode::RSUB | Opcode::LPS)
    }
}

fn data_use(user: Address, statement: &Statement) -> Option<(Address, DataUse)> {
    let bytes = match (statement.instruction.memory_operand()?.mode, statement.instruction.opcode().access()) {
        (Mode::Indirect, _) => POINTER_BYTES,
        (Mode::Simple, Access::Read(bytes) | Access::Write(bytes)) => bytes,
        _ => return None,
    };
    Some((statement.target?, DataUse { user, bytes }))
}

struct Survey<'a> {
    image: &'a Image,
    extent: Range<Address>,
    source: &'a SourceMap,
    unlinked: &'a BTreeSet<Address>,
    map: CodeMap,
    /// What B was last loaded with, if that was a constant.
    base: Option<Address>,
    /// Whether the program has shown that it is not plain SIC.
    is_xe: bool,
    /// Places where code that nothing jumps to directly might start.
    leads: BTreeSet<Address>,
}

impl Survey<'_> {
    fn explore(&mut self, entries: &[Address]) {
        for &entry in entries {
            self.follow(entry);
        }
        self.leads.extend(self.image.runs().iter().map(|(start, _)| start));
        let mut tried = BTreeSet::new();
        while let Some(lead) = self.leads.pop_first() {
            if tried.insert(lead) && !self.map.data.contains_key(&lead) && self.reads_as_code(lead) {
                self.follow(lead);
            }
        }
    }

    fn follow(&mut self, entry: Address) {
        let mut branches = vec![(entry, self.base)];
        while let Some((mut address, base)) = branches.pop() {
            self.base = base.or(self.base);
            while let Some(statement) = self.accept(address) {
                let Statement { instruction, target } = statement;
                let mode = instruction.memory_operand().map(|operand| operand.mode);
                if instruction.opcode() == Opcode::LDB {
                    self.base = target.filter(|_| mode == Some(Mode::Immediate));
                }
                match (data_use(address, &statement), target) {
                    (Some((place, usage)), _) => {
                        self.map.data.entry(place).or_insert(usage);
                        self.leads.insert(place.after(usage.bytes.into()));
                    }
                    (None, Some(target)) if instruction.opcode().access() == Access::Jump => {
                        branches.push((target, self.base));
                    }
                    _ => {}
                }
                self.map.code.insert(address, statement);
                address = address.after(instruction.length());
                self.is_xe |= !instruction.is_plain_sic();
                if !statement.falls_through() {
                    self.leads.insert(address);
                    break;
                }
            }
        }
    }

    /// The new instruction at `address`, unless that is more likely data. Patched code is both.
    fn accept(&self, address: Address) -> Option<Statement> {
        let instruction = self.unclaimed_instruction(address)?;
        let seems_data = || {
            self.map.data.contains_key(&address) && !self.reads_as_code(address)
                || self.is_xe && self.is_odd(instruction)
        };
        if self.source.is_data(address).unwrap_or_else(seems_data) {
            return None;
        }
        let operand = instruction.memory_operand().filter(|_| instruction.opcode().access() != Access::None);
        let operand = operand.filter(|_| !self.unlinked.contains(&address.after(1)));
        let target = operand.and_then(|operand| {
            let base =
                if matches!(operand.field, AddressField::BaseRelative(_)) { self.base?.into() } else { Word::ZERO };
            Some(operand.field.resolve(address.after(instruction.length()), base))
        });
        Some(Statement { instruction, target })
    }

    fn unclaimed_instruction(&self, address: Address) -> Option<Instruction> {
        let instruction = self.image.decode(address).ok()?;
        let is_free = |offset| self.map.start_of_instruction(address.after(offset)).is_none();
        (0..instruction.length()).all(is_free).then_some(instruction)
    }

    /// Whether the bytes from `address` on are sensible instructions up to a jump or to known code.
    fn reads_as_code(&self, mut address: Address) -> bool {
        for count in 0..CONVINCING_RUN {
            let Some(instruction) = self.unclaimed_instruction(address) else {
                return count > 1 && self.map.code.contains_key(&address);
            };
            if self.is_odd(instruction) {
                return false;
            }
            if !(Statement { instruction, target: None }).falls_through() {
                return true;
            }
            address = address.after(instruction.length());
        }
        true
    }

    /// Whether an assembler is unlikely to have made this. Most words and text decode as such instructions.
    fn is_odd(&self, instruction: Instruction) -> bool {
        let Some(operand) = instruction.memory_operand() else { return !self.is_xe };
        let is_stray = |address: u16| !self.extent.contains(&Address::new(address.into()));
        match (instruction.opcode().access(), operand.field) {
            (Access::None, field) => !field.is_blank(),
            (_, AddressField::Sic(address)) => {
                is_stray(address) || self.is_xe && u32::from(address) < LOWEST_SIC_FALLBACK
            }
            _ => !self.is_xe,
        }
    }
}

//! Finds where a program left its instructions for its data or for empty memory.
//!
//! Most bytes decode as something, and zeros are `LDA 0`, so the fault can come long after the mistake.

use sicemu_isa::{Address, Opcode};
use sicemu_macrolib::CodeMap;

use super::{Finding, quote};
use crate::Program;
use crate::cpu::Cpu;

const ADD_A_HALT: &str = "end the program with `HALT J HALT`, and keep data out of the way of the code";

pub(super) fn find(program: &Program, cpu: &Cpu) -> Option<Finding> {
    let inquest = Inquest { program, cpu, code: program.code_map() };
    let Some(jump) = cpu.last_jump else {
        return inquest.bad_entry().or_else(|| inquest.run_on(program.entry(), cpu.registers.pc));
    };
    if let Some((class, _)) = cpu.last_interrupt.filter(|&(_, interrupt)| interrupt == jump)
        && let Some(kind) = inquest.kind_of_data(jump.to)
    {
        let fix = "check the new PC in the interrupt's work area";
        return Some(Finding { cause: format!("the {} interrupt went to {}, {kind}", class.title(), jump.to), fix });
    }
    let ran_on = inquest.run_on_before(jump.from);
    if ran_on.is_some() || inquest.kind_of_data(jump.from).is_some() {
        // That jump was data already.
        return inquest.bad_entry().or(ran_on);
    }
    if let Some(kind) = inquest.kind_of_data(jump.to) {
        if inquest.run_reaches(program.entry(), jump.from)
            && let Some(finding) = inquest.bad_entry()
        {
            return Some(finding);
        }
        let fix = match cpu.fetch(jump.from).map(|instruction| instruction.opcode()) {
            Ok(Opcode::RSUB) => "check L: RSUB needs the address that the matching JSUB left there",
            Ok(Opcode::LPS) => "check the state that LPS loads: its first word is SW, and its second is PC",
            _ if jump.to == program.extent().end => "a label on END lies past the program; put `HALT J HALT` there",
            _ => "check the jump's operand: `J @PLACE` goes to the address stored in PLACE, and `J PLACE` to PLACE",
        };
        return Some(Finding { cause: format!("{} went to {}, {kind}", quote(program, jump.from), jump.to), fix });
    }
    Inquest { code: &program.code_map_with(&[jump.to]), ..inquest }.run_on(jump.to, cpu.registers.pc)
}

struct Inquest<'a> {
    program: &'a Program,
    cpu: &'a Cpu,
    code: &'a CodeMap,
}

impl Inquest<'_> {
    fn bad_entry(&self) -> Option<Finding> {
        let entry = self.program.entry();
        // The map takes the entry for code on trust. A small constant decodes as a plain SIC LDA.
        let kind = match self.program.image().decode(entry) {
            Ok(first) if first.is_plain_sic() && first.opcode() == Opcode::LDA => {
                self.use_as_data(entry).or_else(|| {
                    let target = self.code.statement_at(entry)?.target?;
                    let is_variable =
                        self.program.extent().contains(&target) && self.code.start_of_instruction(target).is_none();
                    self.looks_like_data(entry)
                        .filter(|_| !is_variable && self.code.statement_at(self.cpu.registers.pc).is_none())
                })
            }
            Ok(_) => None,
            Err(_) => self.kind_of_data(entry).or_else(|| self.looks_like_data(entry)),
        }?;
        let fix = "name the first instruction's label in the END statement";
        Some(Finding { cause: format!("the program starts at {entry}, {kind}"), fix })
    }

    /// Follows the instructions from `address` in a straight line, up to `limit`.
    fn run_on(&self, mut address: Address, limit: Address) -> Option<Finding> {
        loop {
            let next = address.after(self.code.statement_at(address)?.instruction.length());
            if next > limit {
                return None;
            }
            if self.code.statement_at(next).is_none() {
                return self.fell_through(address, next);
            }
            address = next;
        }
    }

    /// Whether nothing but plain SIC instructions, as most data decode, lie between `start` and `end`.
    fn run_reaches(&self, start: Address, end: Address) -> bool {
        let mut between = self.code.statements().filter(|(address, _)| (start..end).contains(address));
        start <= end && between.all(|(_, statement)| statement.instruction.is_plain_sic() && statement.falls_through())
    }

    /// The last instruction before `limit`, if nothing stops it from running on into data.
    fn open_end_before(&self, limit: Address) -> Option<(Address, Address)> {
        let (address, statement) = self.code.statements().take_while(|&(address, _)| address <= limit).last()?;
        let next = address.after(statement.instruction.length());
        (statement.falls_through() && next <= limit).then_some((address, next))
    }

    fn run_on_before(&self, limit: Address) -> Option<Finding> {
        self.open_end_before(limit).and_then(|(address, next)| self.fell_through(address, next))
    }

    fn fell_through(&self, last: Address, next: Address) -> Option<Finding> {
        let kind = self.kind_of_data(next).or_else(|| self.looks_like_data(next))?;
        Some(Finding {
            cause: format!("after {} the program ran on to {next}, {kind}", quote(self.program, last)),
            fix: ADD_A_HALT,
        })
    }

    /// What `address` is, if it is clearly no instruction.
    fn kind_of_data(&self, address: Address) -> Option<String> {
        if self.code.statement_at(address).is_some() {
            return None;
        }
        let is_empty = self.program.image().get(address).is_none() && self.cpu.memory.tail(address).first() == Some(&0);
        let kind = match self.program.extent().contains(&address) {
            true => "which is reserved space (RESW or RESB)",
            false => "which is empty memory outside the program",
        };
        self.use_as_data(address).or_else(|| is_empty.then(|| kind.to_owned()))
    }

    fn use_as_data(&self, address: Address) -> Option<String> {
        self.code.data_at(address).map(|usage| format!("which the instruction at {} uses as data", usage.user))
    }

    /// For bytes that the map did not take for code. Code loaded or patched since is beyond this guess.
    fn looks_like_data(&self, address: Address) -> Option<String> {
        let loaded = self.program.image().get(address)?;
        (self.cpu.memory.tail(address).first() == Some(&loaded)).then(|| "which looks like data".to_owned())
    }
}

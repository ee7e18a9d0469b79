//! The message for a run that did not halt: what, where, the instruction, the registers, and the likely fix.

use sicemu_isa::{Address, Diagnostic, Dialect, Hex, Instruction, Opcode, Register};

use super::{Machine, Stop, astray};
use crate::cpu::Cause;

impl Machine {
    /// What to tell the user about `stop`; nothing for a halt.
    pub fn explain(&self, stop: &Stop) -> Option<Diagnostic> {
        let message = match stop {
            Stop::Halt => return None,
            Stop::DeviceError(error) => return Some(self.with_advice(self.with_position(error.clone()), None)),
            Stop::Fault(fault) => Diagnostic::error(fault.to_string()),
            Stop::Limit(limit) => {
                Diagnostic::error(format!("stopped at the limit of {limit} (--{})", limit.option_name()))
            }
            Stop::Interrupted => Diagnostic::note("interrupted"),
        };
        let mut message = self.with_position(message);
        message = message.detail("registers", self.cpu.registers.list(|_| true));
        message =
            message.detail("after", format!("{} instructions, {} cycles", self.cpu.instructions, self.cpu.cycles));
        if let Some(jump) = self.cpu.last_jump {
            let (from, to) = (self.program.describe(jump.from), self.program.describe(jump.to));
            message = message.detail("last jump", format!("from {from} to {to}"));
        }
        Some(self.with_advice(message, self.remedy(stop)))
    }

    fn with_position(&self, message: Diagnostic) -> Diagnostic {
        let pc = self.cpu.registers.pc;
        let message = message.detail("at", self.program.describe(pc));
        match self.instruction_text(pc) {
            Some(text) => message.detail("instruction", text),
            None => message,
        }
    }

    fn instruction_text(&self, address: Address) -> Option<String> {
        let bytes = self.cpu.memory.tail(address);
        match Instruction::decode(bytes) {
            Ok(found) => Some(format!("{}  {}", Hex(&bytes[..found.length()]), found.display_at(address))),
            Err(_) => bytes.get(..3).map(|bytes| Hex(bytes).to_string()),
        }
    }

    /// A program that is lost needs to hear that, not how to mend whatever it stumbled on.
    fn with_advice(&self, message: Diagnostic, remedy: Option<&str>) -> Diagnostic {
        match astray::find(&self.program, &self.cpu) {
            Some(finding) => message.detail("likely cause", finding.cause).help(finding.fix),
            None => remedy.into_iter().fold(message, Diagnostic::help),
        }
    }

    fn remedy(&self, stop: &Stop) -> Option<&'static str> {
        let opcode_at = |address| self.cpu.fetch(address).ok().map(Instruction::opcode);
        let Stop::Fault(fault) = stop else {
            let returned_to_zero = self.cpu.dialect == Dialect::SicTools
                && self
                    .cpu
                    .last_jump
                    .is_some_and(|jump| jump.to.value() == 0 && opcode_at(jump.from) == Some(Opcode::RSUB));
            return returned_to_zero
                .then_some("L starts at 0 in this dialect, so a last RSUB restarts; end with `HALT J HALT`");
        };
        let operand = self.cpu.fetch(fault.pc).ok().and_then(Instruction::memory_operand);
        let x_is_set = self.cpu.registers.word(Register::X).is_some_and(|x| x.unsigned() != 0);
        Some(match fault.cause {
            Cause::NeedsXe => "run it without --sic",
            Cause::ImmediateTarget(_) => "remove the #, or run it without --strict",
            Cause::IndirectAndIndexed => "add X to the pointer first, or run it without --strict",
            Cause::DeviceBusy(_) => "wait with TD and JEQ before each RD or WD, or run it without --strict",
            Cause::JumpOutOfRange(_) if opcode_at(fault.pc) == Some(Opcode::RSUB) => {
                "L does not hold a return address; save and restore it round nested calls"
            }
            Cause::OutOfRange(_) if x_is_set && operand.is_some_and(|operand| operand.indexed) => {
                "check X, and the test that ends the loop"
            }
            Cause::OutOfRange(_) | Cause::JumpOutOfRange(_) => "check the pointer or base register behind the address",
            _ => return None,
        })
    }
}

//! The message for a run that did not halt: what, where, the instruction, the registers, and the likely fix.

mod astray;
mod registers;

use sicemu_isa::{Address, Diagnostic, Dialect, Hex, Instruction, Mode, Opcode, Register};
use sicemu_macrolib::SourceLine;

use super::{Activity, Machine, Phase, Stop};
use crate::cpu::{Cause, Jump};
use crate::{InterruptClass, Program, Registers};

const MAX_INNER_CALLS: usize = 5;

/// A guess at the mistake behind a stop.
struct Finding {
    cause: String,
    fix: &'static str,
}

/// The instruction that was loaded at `address`, and its place.
fn quote(program: &Program, address: Address) -> String {
    let place = program.describe(address);
    match program.image().decode(address) {
        Ok(instruction) => format!("`{}` at {place}", instruction.display_at(address)),
        Err(_) => format!("the instruction at {place}"),
    }
}

/// Adds the statement, and the calls that generated it.
fn with_source(message: Diagnostic, line: SourceLine) -> Diagnostic {
    if line.call().is_none() {
        return message.detail("source", line.text());
    }
    let placed = |line: SourceLine| format!("{}  ({})", line.text(), line.place());
    let inner = std::iter::successors(line.call(), |call| call.call()).take_while(|call| call.call().is_some());
    let calls = inner.take(MAX_INNER_CALLS).chain([line.outermost()]);
    calls.fold(message.detail("source", placed(line)), |message, call| message.detail("in the call", placed(call)))
}

impl Machine {
    /// What to tell the user about `stop`; nothing for a halt.
    pub fn explain(&self, stop: &Stop) -> Option<Diagnostic> {
        let message = match stop {
            Stop::Halt => return None,
            Stop::DeviceError(error) if self.phase == Phase::Opening => return Some(error.clone()),
            Stop::DeviceError(error) => return Some(self.with_advice(self.with_position(error.clone()), stop)),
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
        let route =
            |jump: Jump| format!("from {} to {}", self.program.describe(jump.from), self.program.describe(jump.to));
        let interrupt = self.cpu.last_interrupt;
        if let Some(jump) = self.cpu.last_jump.filter(|&jump| interrupt.is_none_or(|(_, other)| other != jump)) {
            message = message.detail("last jump", route(jump));
        }
        if let Some((class, jump)) = interrupt {
            message = message.detail("last interrupt", format!("{}, {}", class.title(), route(jump)));
        }
        if self.is_waiting_for_input() {
            message = message.detail("note", "the program was waiting for input");
        } else if self.activity != Activity::Computing {
            message = message.detail("note", "the CPU was idle");
        }
        let running: Vec<_> = self.cpu.channels.running().map(|channel| channel.to_string()).collect();
        if !running.is_empty() {
            message = message.detail("busy channels", running.join(", "));
        }
        Some(self.with_advice(message, stop))
    }

    /// A warning if the halt looks like an accident.
    pub(super) fn doubt_about_halt(&self) -> Option<Diagnostic> {
        self.doubt_about_idling().or_else(|| self.doubt_about_return())
    }

    /// The CPU was set to wait for an interrupt and then go on with the source's next instruction.
    fn doubt_about_idling(&self) -> Option<Diagnostic> {
        let Registers { sw, pc, .. } = self.cpu.registers;
        let is_waiting = sw.is_idle() && (sw.allows(InterruptClass::Timer) || sw.allows(InterruptClass::InputOutput));
        let goes_on =
            self.program.source_map().is_data(pc) == Some(false) && self.cpu.fetch(pc).ok()?.opcode() != Opcode::J;
        let warning = Diagnostic::warning("the program halted while it waited for an interrupt, since none could come");
        (is_waiting && goes_on).then(|| {
            warning
                .detail("at", self.program.describe(pc))
                .help("start the channel or timer first, and keep its class masked until the wait")
        })
    }

    /// An RSUB returned to itself, or data ran as an RSUB.
    fn doubt_about_return(&self) -> Option<Diagnostic> {
        let jump = self.cpu.last_jump?;
        let last = self.cpu.fetch(jump.from).ok().filter(|last| last.opcode() == Opcode::RSUB)?;
        if jump.to == jump.from {
            let message = format!("the program halted because {} returned to itself", quote(&self.program, jump.from));
            return Some(Diagnostic::warning(message).help(registers::SAVE_L));
        }
        if last.memory_operand()?.field.is_blank() {
            return None;
        }
        let Finding { cause, fix } = astray::find(&self.program, &self.cpu)?;
        Some(
            Diagnostic::warning("the program halted on data that decode as RSUB")
                .detail("likely cause", cause)
                .help(fix),
        )
    }

    fn with_position(&self, mut message: Diagnostic) -> Diagnostic {
        let pc = self.cpu.registers.pc;
        message = message.detail("at", self.program.describe(pc));
        if let Some(line) = self.program.source_map().line_at(pc) {
            message = with_source(message, line);
        }
        if let Some(text) = self.instruction_text(pc) {
            message = message.detail("instruction", text);
        }
        let loaded = self.program.image().decode(pc).map(|loaded| self.program.image().read(pc, loaded.length()));
        if let Some(loaded) = loaded.ok().filter(|loaded| !self.cpu.memory.tail(pc).starts_with(loaded)) {
            message = message.detail("note", format!("this was loaded as {} and has been overwritten", Hex(&loaded)));
        }
        self.device_code_note().into_iter().fold(message, |message, note| message.detail("note", note))
    }

    /// Where a device code came from, if it looks like the top of `WORD 5` or like an instruction's byte.
    fn device_code_note(&self) -> Option<String> {
        let is_on_device = |found: &Instruction| matches!(found.opcode(), Opcode::TD | Opcode::RD | Opcode::WD);
        let mut pc = self.cpu.registers.pc;
        if self.is_waiting_for_input() && self.cpu.fetch(pc).is_ok_and(|next| !is_on_device(&next)) {
            pc = self.cpu.last_jump?.to;
        }
        let instruction = self.cpu.fetch(pc).ok().filter(is_on_device)?;
        let operand = instruction.memory_operand().filter(|operand| operand.mode != Mode::Immediate)?;
        let place = self.cpu.target_address(operand, pc.after(instruction.length())).ok()?;
        let [code, middle, low] = self.cpu.memory.read(place).ok()?;
        let is_reading = self.is_waiting_for_input() && instruction.opcode() == Opcode::RD;
        let advice = if self.program.code_map().start_of_instruction(place).is_some() {
            "inside an instruction; is a # missing?"
        } else if [code, middle] == [0, 0] && low != 0 && !is_reading {
            "and a device code is one byte; was it declared with WORD, not BYTE?"
        } else {
            return None;
        };
        Some(format!("the code {code:02X} is the byte at {place}, {advice}"))
    }

    fn instruction_text(&self, address: Address) -> Option<String> {
        let bytes = self.cpu.memory.tail(address);
        match Instruction::decode(bytes) {
            Ok(found) => Some(format!("{}  {}", Hex(&bytes[..found.length()]), found.display_at(address))),
            Err(_) => bytes.get(..3).map(|bytes| Hex(bytes).to_string()),
        }
    }

    /// A program that is lost needs to hear that, not how to mend whatever it stumbled on.
    fn with_advice(&self, message: Diagnostic, stop: &Stop) -> Diagnostic {
        let (program, cpu) = (&self.program, &self.cpu);
        let finding = match stop {
            Stop::Fault(fault) if fault.cause == Cause::DivisionByZero && self.is_at_xe_statement() => None,
            Stop::Fault(_) if self.last_fault_after == Some(cpu.instructions) => {
                let note = "this is the handler of program interrupts, which faults before its first instruction";
                return message.detail("note", note).help("check the new SW at 000130 and the new PC at 000133");
            }
            Stop::Limit(_) | Stop::Interrupted if self.activity != Activity::Computing => None,
            Stop::Limit(_) | Stop::Interrupted => registers::base_never_loaded(program, cpu)
                .or_else(|| astray::find(program, cpu))
                .or_else(|| registers::lost_return_address(program, cpu)),
            _ => registers::base_never_loaded(program, cpu).or_else(|| astray::find(program, cpu)),
        };
        match finding {
            Some(Finding { cause, fix }) => message.detail("likely cause", cause).help(fix),
            None => self.remedy(stop).into_iter().fold(message, Diagnostic::help),
        }
    }

    fn is_at_xe_statement(&self) -> bool {
        let statement = self.program.code_map().statement_at(self.cpu.registers.pc);
        statement.is_some_and(|statement| !statement.instruction.is_plain_sic())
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
            Cause::NoSuchChannel(_) => "load A with the channel, which is the first hex digit of the device code",
            Cause::ChannelBusy(_) => "wait with TIO and JEQ, or for the I/O interrupt, before the next SIO",
            Cause::Privileged(_) => "ask a supervisor with SVC, or set MODE (800000) in the SW that was loaded",
            Cause::Protected { .. } => "give that block the program's ID with SSK, or check the address",
            Cause::SupervisorCall(_) => {
                "install one with `ONINT SVC,LABEL`, and set the MASK bit 008000 with `ALLOWINT SVC`"
            }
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

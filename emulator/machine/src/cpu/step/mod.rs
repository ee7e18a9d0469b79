//! The `step` engine: fetch, decode and execute one instruction, as the book describes it.
//!
//! This is the reference. Other engines hand it every instruction that is out of the ordinary.
//! Each operation changes state only after all that can fail, so a fault has no effect.

mod system;

use sicemu_isa::Register::{A, B, L, S, T, X};
use sicemu_isa::{Access, Address, DecodeError, Float, Instruction, MemoryOperand, Mode, Model};
use sicemu_isa::{Opcode, Operands, Register, Word};

use super::status::Condition;
use super::{Cause, Cpu, InterruptClass, Jump, Trap, alu};
use crate::{ChannelNumber, Cycles, DeviceCode};

/// L holds this at the start, so that a main program can end with RSUB.
pub(crate) const RETURN_ADDRESS: Address = Address::new(0xFF_FFFF);

/// What the run loop should know about an instruction that was carried out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Ran,
    JumpedToItself,
    /// It jumped to [`RETURN_ADDRESS`].
    Returned,
    /// TD found that nothing has arrived on a live source.
    FoundNoInput,
    /// TD found this device busy for a known time.
    FoundDeviceBusy(DeviceCode),
    /// TIO found its channel busy.
    FoundChannelBusy,
    /// TIO found it idle.
    FoundChannelIdle(ChannelNumber),
    /// SIO.
    Started(ChannelNumber),
    /// SVC, whose interrupt is allowed and has yet to be taken.
    Called(u8),
    ReachedOutputLimit,
    /// LPS, STI, SSK or HIO; or a channel has moved on during the instruction.
    ChangedControl,
}

/// The instruction being carried out.
struct Execution<'a> {
    cpu: &'a mut Cpu,
    opcode: Opcode,
    next: Address,
    /// The cycle on which it ends, and on which it acts on a device.
    now: Cycles,
    progress: Progress,
}

/// A format 3 or 4 operand after indexing and indirection.
#[derive(Clone, Copy)]
struct Target {
    address: Address,
    is_immediate: bool,
}

impl Cpu {
    pub(crate) fn step(&mut self) -> Result<Progress, Trap> {
        if let Some(user) = self.registers.sw.user() {
            self.check_user(user)?;
        }
        let instruction = self.fetch(self.registers.pc)?;
        let mut execution = Execution {
            opcode: instruction.opcode(),
            next: self.registers.pc.after(instruction.length()),
            now: self.cycles + self.timing.cost(instruction),
            progress: Progress::Ran,
            cpu: self,
        };
        match instruction.operands() {
            Operands::Bare => execution.format1()?,
            Operands::Register(register) => execution.format2(register, register)?,
            Operands::Registers(first, second) => execution.format2(first, second)?,
            Operands::Shift(register, count) => execution.shift(register, count)?,
            Operands::Number(number) => execution.call_supervisor(number)?,
            Operands::Memory(operand) => execution.format3(operand)?,
        }
        let Execution { next, now, progress, .. } = execution;
        self.registers.pc = next;
        self.cycles = now;
        self.instructions += 1;
        Ok(progress)
    }

    #[inline(always)]
    pub(crate) fn fetch(&self, address: Address) -> Result<Instruction, Cause> {
        match Instruction::decode(self.memory.tail(address)) {
            Ok(instruction) if self.model == Model::Sic && !instruction.is_plain_sic() => Err(Cause::NeedsXe),
            Ok(instruction) => Ok(instruction),
            Err(DecodeError::Truncated) => Err(Cause::FetchOutOfRange),
            Err(error) => Err(Cause::Undecodable(error)),
        }
    }

    /// Refuses, if the machine is strict, the addressing that the book forbids but programs in use rely on.
    #[inline]
    pub(crate) fn check_addressing(&self, opcode: Opcode, operand: MemoryOperand) -> Result<(), Cause> {
        match (operand.mode, opcode.access()) {
            _ if !self.strict => Ok(()),
            (Mode::Immediate, Access::Jump | Access::Write(_)) => Err(Cause::ImmediateTarget(opcode)),
            (Mode::Immediate, _) if opcode == Opcode::LPS => Err(Cause::ImmediateTarget(opcode)),
            (Mode::Indirect, _) if operand.indexed => Err(Cause::IndirectAndIndexed),
            _ => Ok(()),
        }
    }

    /// The operand's address, or an immediate operand's value. X is added after any pointer is read.
    #[inline]
    pub(crate) fn target_address(&self, operand: MemoryOperand, next: Address) -> Result<Address, Cause> {
        let mut address = operand.field.resolve(next, self.registers.general[B as usize]);
        if operand.mode == Mode::Indirect {
            address = Word::from_bytes(self.memory.read(address)?).into();
        }
        Ok(if operand.indexed { address.indexed(self.registers.general[X as usize]) } else { address })
    }
}

impl Execution<'_> {
    fn format1(&mut self) -> Result<(), Trap> {
        Ok(match self.opcode {
            Opcode::FLOAT => self.copy(A, Register::F),
            Opcode::FIX => self.copy(Register::F, A),
            Opcode::NORM => self.set_float(self.cpu.registers.f.value(self.cpu.dialect)),
            _ => return self.command_channel(),
        }?)
    }

    fn format2(&mut self, r1: Register, r2: Register) -> Result<(), Cause> {
        match self.opcode {
            Opcode::CLEAR => self.set(r1, Word::ZERO),
            Opcode::RMO => self.copy(r1, r2),
            Opcode::TIXR => {
                let limit = if r1 == X { self.incremented_x()? } else { self.get(r1)? };
                self.increment_and_test_x(limit)
            }
            _ => {
                let (first, second) = (self.get(r1)?, self.get(r2)?);
                match self.opcode {
                    Opcode::ADDR => self.set_exact(r2, second.signed() + first.signed()),
                    Opcode::SUBR => self.set_exact(r2, second.signed() - first.signed()),
                    Opcode::MULR => self.set_exact(r2, second.signed() * first.signed()),
                    Opcode::DIVR => self.set_exact(r2, alu::divide(second, first)?),
                    _ => self.set_condition(alu::compare(first, second)),
                }
            }
        }
    }

    fn shift(&mut self, register: Register, count: u8) -> Result<(), Cause> {
        let word = self.get(register)?;
        self.set(
            register,
            if self.opcode == Opcode::SHIFTL { word.rotate_left(count) } else { word.shift_right(count) },
        )
    }

    fn format3(&mut self, operand: MemoryOperand) -> Result<(), Trap> {
        self.cpu.check_addressing(self.opcode, operand)?;
        if self.opcode == Opcode::RSUB {
            let back = self.get(L)?.into();
            return Ok(self.jump(back)?);
        }
        let address = self.cpu.target_address(operand, self.next)?;
        let m = Target { address, is_immediate: operand.mode == Mode::Immediate };
        let a = self.get(A)?;
        let condition = self.cpu.registers.sw.condition();
        Ok(match self.opcode {
            Opcode::LDA => self.set(A, self.word(m)?),
            Opcode::LDX => self.set(X, self.word(m)?),
            Opcode::LDL => self.set(L, self.word(m)?),
            Opcode::LDB => self.set(B, self.word(m)?),
            Opcode::LDS => self.set(S, self.word(m)?),
            Opcode::LDT => self.set(T, self.word(m)?),
            Opcode::LDCH => self.set(A, a.with_low_byte(self.byte(m)?)),
            Opcode::LDF => self.float(m).map(|float| self.cpu.registers.f = float),

            Opcode::STA => self.store(A, address),
            Opcode::STX => self.store(X, address),
            Opcode::STL => self.store(L, address),
            Opcode::STB => self.store(B, address),
            Opcode::STS => self.store(S, address),
            Opcode::STT => self.store(T, address),
            Opcode::STSW => self.store(Register::SW, address),
            Opcode::STCH => self.cpu.memory.write(address, &[a.low_byte()]),
            Opcode::STF => self.cpu.memory.write(address, &self.cpu.registers.f.to_bytes()),

            Opcode::ADD => self.set_exact(A, a.signed() + self.word(m)?.signed()),
            Opcode::SUB => self.set_exact(A, a.signed() - self.word(m)?.signed()),
            Opcode::MUL => self.set_exact(A, a.signed() * self.word(m)?.signed()),
            Opcode::DIV => self.set_exact(A, alu::divide(a, self.word(m)?)?),
            Opcode::AND => self.set(A, a & self.word(m)?),
            Opcode::OR => self.set(A, a | self.word(m)?),
            Opcode::COMP => self.set_condition(alu::compare(a, self.word(m)?)),
            Opcode::TIX => self.increment_and_test_x(self.word(m)?),
            Opcode::ADDF | Opcode::SUBF | Opcode::MULF | Opcode::DIVF | Opcode::COMPF => self.float_arithmetic(m),

            Opcode::J => self.jump(address),
            Opcode::JEQ => self.jump_if(condition == Condition::Equal, address),
            Opcode::JGT => self.jump_if(condition == Condition::Greater, address),
            Opcode::JLT => self.jump_if(condition == Condition::Less, address),
            Opcode::JSUB => {
                let back = self.next;
                self.jump(address).and_then(|()| self.set(L, back.into()))
            }

            Opcode::TD => return self.test_device(DeviceCode(self.byte(m)?)),
            Opcode::RD => return self.read_device(DeviceCode(self.byte(m)?), a),
            Opcode::WD => return self.write_device(DeviceCode(self.byte(m)?), a),
            Opcode::LPS => self.load_state(address),
            Opcode::STI => self.word(m).map(|units| self.set_timer(units)),
            _ => self.set_key(address, a),
        }?)
    }

    fn float_arithmetic(&mut self, m: Target) -> Result<(), Cause> {
        let operand = self.float(m)?;
        let (f, operand) = (self.number(self.cpu.registers.f), self.number(operand));
        match self.opcode {
            Opcode::ADDF => self.set_float(f + operand),
            Opcode::SUBF => self.set_float(f - operand),
            Opcode::MULF => self.set_float(f * operand),
            Opcode::DIVF => self.set_float(alu::divide_floats(f, operand)?),
            _ => self.set_condition(alu::compare_floats(f, operand)),
        }
    }

    fn jump_if(&mut self, is_taken: bool, to: Address) -> Result<(), Cause> {
        if is_taken { self.jump(to) } else { Ok(()) }
    }

    fn jump(&mut self, to: Address) -> Result<(), Cause> {
        let from = self.cpu.registers.pc;
        if to == from {
            self.progress = Progress::JumpedToItself;
        } else if to == RETURN_ADDRESS && !self.cpu.registers.sw.is_supervised() {
            self.progress = Progress::Returned;
        } else if self.cpu.memory.tail(to).is_empty() {
            return Err(Cause::JumpOutOfRange(to));
        }
        self.cpu.last_jump = Some(Jump { from, to });
        self.next = to;
        Ok(())
    }

    fn incremented_x(&mut self) -> Result<Word, Cause> {
        Ok(Word::wrapping(self.get(X)?.signed() + 1))
    }

    fn increment_and_test_x(&mut self, limit: Word) -> Result<(), Cause> {
        let x = self.incremented_x()?;
        self.set(X, x)?;
        self.set_condition(alu::compare(x, limit))
    }

    #[inline]
    fn word(&self, m: Target) -> Result<Word, Cause> {
        if m.is_immediate { Ok(m.address.into()) } else { self.cpu.memory.read(m.address).map(Word::from_bytes) }
    }

    fn byte(&self, m: Target) -> Result<u8, Cause> {
        if m.is_immediate { Ok(Word::from(m.address).low_byte()) } else { self.cpu.memory.read(m.address).map(|[b]| b) }
    }

    fn float(&self, m: Target) -> Result<Float, Cause> {
        match m.is_immediate {
            true => Ok(alu::float(m.address.into(), self.cpu.dialect)),
            false => self.cpu.memory.read(m.address).map(Float::from_bytes),
        }
    }

    fn number(&mut self, float: Float) -> f64 {
        if !float.is_normalised(self.cpu.dialect) {
            self.cpu.warn_of_unnormalised_float();
        }
        float.value(self.cpu.dialect)
    }

    fn store(&mut self, register: Register, address: Address) -> Result<(), Cause> {
        let word = self.get(register)?;
        self.cpu.memory.write(address, &word.to_bytes())
    }

    fn copy(&mut self, from: Register, to: Register) -> Result<(), Cause> {
        let word = self.get(from)?;
        self.set(to, word)
    }

    /// F is read as FIX converts it.
    #[inline]
    fn get(&mut self, register: Register) -> Result<Word, Cause> {
        match register {
            Register::F => {
                let integer = alu::fix(self.number(self.cpu.registers.f));
                self.narrow(integer)
            }
            Register::PC => Ok(self.next.into()),
            Register::SW => Ok(self.cpu.registers.sw.as_seen_in(self.cpu.dialect)),
            _ => Ok(self.cpu.registers.general[register as usize]),
        }
    }

    /// F is written as FLOAT converts.
    #[inline]
    fn set(&mut self, register: Register, word: Word) -> Result<(), Cause> {
        match register {
            Register::F => self.cpu.registers.f = alu::float(word, self.cpu.dialect),
            Register::PC | Register::SW => return Err(Cause::ReadOnlyRegister(register)),
            _ => self.cpu.registers.general[register as usize] = word,
        }
        Ok(())
    }

    #[inline]
    fn set_exact(&mut self, register: Register, result: i64) -> Result<(), Cause> {
        self.set(register, self.narrow(result)?)
    }

    /// Overflow wraps while program interrupts are masked.
    #[inline]
    fn narrow(&self, result: i64) -> Result<Word, Cause> {
        let word = Word::wrapping(result);
        let is_fault = word.signed() != result && self.cpu.registers.sw.allows(InterruptClass::Program);
        if is_fault { Err(Cause::IntegerOverflow) } else { Ok(word) }
    }

    fn set_float(&mut self, value: f64) -> Result<(), Cause> {
        self.cpu.registers.f = Float::from_value(value, self.cpu.dialect).ok_or(Cause::FloatOverflow)?;
        Ok(())
    }

    fn set_condition(&mut self, condition: Condition) -> Result<(), Cause> {
        self.cpu.registers.sw.set_condition(condition);
        Ok(())
    }
}

//! User mode, and the instructions that it keeps from a program: devices, channels, the timer, keys and LPS.

use sicemu_isa::Register::{A, B, S};
use sicemu_isa::{Access, Address, Instruction, Mode, Opcode, Word};

use super::{Execution, Progress};
use crate::channels::WorkArea;
use crate::cpu::protection::Key;
use crate::cpu::status::Condition;
use crate::cpu::{Cause, Cpu, InterruptClass, Jump, Trap};
use crate::devices::{Direction, Poll};
use crate::effect::Author;
use crate::{ChannelNumber, DeviceCode, Part};

impl Cpu {
    /// Whether `user` may fetch the next instruction, run it and touch its operand.
    #[inline(never)]
    pub(super) fn check_user(&self, user: Key) -> Result<(), Cause> {
        let pc = self.registers.pc;
        self.keys.check(user, pc, 1)?;
        let instruction = self.fetch(pc)?;
        self.keys.check(user, pc, instruction.length())?;
        let (opcode, next) = (instruction.opcode(), pc.after(instruction.length()));
        if opcode.is_privileged() {
            return Err(Cause::Privileged(opcode));
        }
        if let Some(operand) = instruction.memory_operand().filter(|_| opcode != Opcode::RSUB) {
            self.check_addressing(opcode, operand)?;
            if operand.mode == Mode::Indirect {
                self.keys.check(user, operand.field.resolve(next, self.registers.general[B as usize]), Word::BYTES)?;
            }
        }
        self.operand_of(instruction).map_or(Ok(()), |(address, length)| self.keys.check(user, address, length))
    }

    /// The bytes that `instruction`, which is the next one, would read or write.
    pub(crate) fn operand_of(&self, instruction: Instruction) -> Option<(Address, usize)> {
        let operand = instruction.memory_operand()?;
        let length = match instruction.opcode().access() {
            Access::Read(length) if operand.mode != Mode::Immediate => length,
            Access::Write(length) => length,
            _ => return None,
        };
        Some((self.target_address(operand, self.registers.pc.after(instruction.length())).ok()?, length.into()))
    }
}

impl Execution<'_> {
    /// TD, RD and WD act on their last cycle, by which the device's channel may have taken it or let it go.
    fn catch_up_with(&mut self, device: DeviceCode) -> Result<(), Trap> {
        let Cpu { channels, memory, bus, .. } = self.cpu;
        while let Some(due) = channels.due(device.channel()).filter(|&due| due < self.now) {
            channels.advance(device.channel(), due, memory, bus)?;
            self.progress = Progress::ChangedControl;
        }
        Ok(())
    }

    pub(super) fn test_device(&mut self, device: DeviceCode) -> Result<(), Trap> {
        self.catch_up_with(device)?;
        let last = self.cpu.bus.last_direction_if_live(device);
        let direction = last.map_or(Direction::Read, |last| self.cpu.foresee(device, self.next).unwrap_or(last));
        let poll = self.cpu.bus.poll(device, direction, self.now, self.now - self.cpu.cycles)?;
        self.progress = match (self.progress, poll) {
            (Progress::Ran, Poll::NothingArrived) => Progress::FoundNoInput,
            (Progress::Ran, Poll::Busy) => Progress::FoundDeviceBusy(device),
            (progress, _) => progress,
        };
        Ok(self.set_condition(Condition::of_device(poll == Poll::Ready))?)
    }

    pub(super) fn read_device(&mut self, device: DeviceCode, a: Word) -> Result<(), Trap> {
        self.catch_up_with(device)?;
        let byte;
        (byte, self.now) = self.cpu.bus.read(device, self.now)?;
        Ok(self.set(A, a.with_low_byte(byte))?)
    }

    pub(super) fn write_device(&mut self, device: DeviceCode, a: Word) -> Result<(), Trap> {
        self.catch_up_with(device)?;
        self.now = self.cpu.bus.write(device, self.now, a.low_byte())?;
        if self.cpu.bus.is_at_output_limit() {
            self.progress = Progress::ReachedOutputLimit;
        }
        Ok(())
    }

    /// SIO and TIO find the channel as it was when they started. HIO lets it run to the instruction's end.
    pub(super) fn command_channel(&mut self) -> Result<(), Trap> {
        let (a, program) = (self.get(A)?, self.get(S)?.into());
        let number = ChannelNumber::new(a.unsigned()).ok_or(Cause::NoSuchChannel(a))?;
        let Cpu { channels, memory, bus, .. } = self.cpu;
        self.progress = match self.opcode {
            Opcode::SIO => {
                channels.start(number, program, self.now, memory)?;
                for word in [WorkArea::of(number).program, WorkArea::of(number).count] {
                    bus.journal().note_store(word, Word::BYTES, Author::Channel(number));
                }
                bus.journal().note(self.now, Part::Channel(number), format_args!("starts at {program}"));
                Progress::Started(number)
            }
            Opcode::HIO => channels.halt(number, self.now, memory, bus).map(|()| Progress::ChangedControl)?,
            _ => {
                let condition = channels.test(number);
                self.set_condition(condition)?;
                if condition == Condition::Equal {
                    self.cpu.channel_polling += self.now - self.cpu.cycles + self.cpu.timing.polling_jump();
                    Progress::FoundChannelBusy
                } else {
                    Progress::FoundChannelIdle(number)
                }
            }
        };
        Ok(())
    }

    pub(super) fn call_supervisor(&mut self, number: u8) -> Result<(), Cause> {
        self.progress = Progress::Called(number);
        if self.cpu.registers.sw.allows(InterruptClass::SupervisorCall) {
            Ok(())
        } else {
            Err(Cause::SupervisorCall(number))
        }
    }

    pub(super) fn load_state(&mut self, address: Address) -> Result<(), Cause> {
        let state = self.cpu.state_at(address)?;
        self.cpu.last_jump = Some(Jump { from: self.cpu.registers.pc, to: state.pc });
        (self.cpu.registers, self.next, self.progress) = (state, state.pc, Progress::ChangedControl);
        Ok(())
    }

    pub(super) fn set_timer(&mut self, units: Word) {
        let due = self.now + self.cpu.timing.timer_unit * units.unsigned().into();
        self.cpu.timer.due = (units != Word::ZERO).then_some(due);
        self.progress = Progress::ChangedControl;
    }

    pub(super) fn set_key(&mut self, address: Address, a: Word) -> Result<(), Cause> {
        self.progress = Progress::ChangedControl;
        self.cpu.keys.set(address, a.into())
    }
}

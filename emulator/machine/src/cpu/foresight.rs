//! Finds out what a TD is for.
//!
//! A terminal or a socket can take output while no input has arrived, but TD has only one answer. So the code that
//! runs if the device is ready is followed to its first RD or WD on that device.

use sicemu_isa::Register::L;
use sicemu_isa::{Address, Mode, Opcode, Word};

use super::Cpu;
use crate::DeviceCode;
use crate::devices::Direction;

const LONGEST_PATH: usize = 32;
const MOST_PATHS: usize = 4;

#[derive(Clone, Copy)]
struct Path {
    pc: Address,
    return_address: Address,
    /// Whether CC still holds TD's `<`.
    holds_answer: bool,
}

impl Cpu {
    /// For a TD on `device` that `next` follows. A TD that leads to no transfer asks about input.
    pub(super) fn foresee(&self, device: DeviceCode, next: Address) -> Direction {
        let first = Path { pc: next, return_address: self.registers.general[L as usize].into(), holds_answer: true };
        let mut forks = Vec::new();
        let found = (0..MOST_PATHS).find_map(|index| {
            let path = if index == 0 { first } else { *forks.get(index - 1)? };
            self.follow(path, device, &mut forks)
        });
        found.unwrap_or(Direction::Read)
    }

    /// Goes straight on at a jump that could go either way, and leaves the other way in `forks`.
    fn follow(&self, mut path: Path, device: DeviceCode, forks: &mut Vec<Path>) -> Option<Direction> {
        for _ in 0..LONGEST_PATH {
            let instruction = self.fetch(path.pc).ok()?;
            let next = path.pc.after(instruction.length());
            let target = || self.target_address(instruction.memory_operand()?, next).ok();
            let is_on_device = || match instruction.memory_operand().map(|operand| operand.mode) {
                Some(Mode::Immediate) => target().is_some_and(|value| Word::from(value).low_byte() == device.0),
                _ => target().is_some_and(|address| self.memory.read(address) == Ok([device.0])),
            };
            path.pc = next;
            match instruction.opcode() {
                Opcode::RD if is_on_device() => return Some(Direction::Read),
                Opcode::WD if is_on_device() => return Some(Direction::Write),
                Opcode::TD => path.holds_answer = is_on_device(),
                Opcode::COMP | Opcode::COMPR | Opcode::COMPF | Opcode::TIX | Opcode::TIXR | Opcode::TIO => {
                    path.holds_answer = false;
                }
                Opcode::JEQ | Opcode::JGT | Opcode::JLT if !path.holds_answer => {
                    forks.extend(target().map(|pc| Path { pc, ..path }));
                }
                Opcode::J | Opcode::JLT => path.pc = target()?,
                Opcode::JSUB => (path.pc, path.return_address) = (target()?, next),
                Opcode::RSUB => path.pc = path.return_address,
                Opcode::LPS | Opcode::SVC => return None,
                _ => {}
            }
        }
        None
    }
}

//! Finds out what a TD is for.
//!
//! A terminal or a socket can take output while no input has arrived, but TD has only one answer. So the code that
//! runs if the device is ready is followed to its first RD or WD on that device.

use sicemu_isa::Register::L;
use sicemu_isa::{Address, Mode, Opcode, Word};

use super::Cpu;
use crate::DeviceCode;
use crate::devices::Direction;

const LONGEST_PATH: usize = 64;
const DEEPEST_CALL: usize = 8;
const MOST_PATHS: usize = 4;

#[derive(Clone, Copy)]
struct Path {
    pc: Address,
    /// L at first, and then that of each call that the path has gone into.
    return_addresses: [Address; DEEPEST_CALL],
    depth: usize,
    /// Whether CC still holds TD's `<`.
    holds_answer: bool,
}

impl Cpu {
    /// For a TD on `device` that `next` follows.
    pub(super) fn foresee(&self, device: DeviceCode, next: Address) -> Option<Direction> {
        let return_addresses = [self.registers.general[L as usize].into(); DEEPEST_CALL];
        let (first, mut forks) = (Path { pc: next, return_addresses, depth: 0, holds_answer: true }, Vec::new());
        (0..MOST_PATHS).find_map(|index| {
            let path = if index == 0 { first } else { *forks.get(index - 1)? };
            self.follow(path, device, &mut forks)
        })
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
            let is_indirect = instruction.memory_operand().is_some_and(|operand| operand.mode == Mode::Indirect);
            path.pc = next;
            match instruction.opcode() {
                Opcode::RD if is_on_device() => return Some(Direction::Read),
                Opcode::WD if is_on_device() => return Some(Direction::Write),
                Opcode::TD => path.holds_answer = is_on_device(),
                Opcode::COMP | Opcode::COMPR | Opcode::COMPF | Opcode::TIX | Opcode::TIXR | Opcode::TIO => {
                    path.holds_answer = false;
                }
                Opcode::JEQ | Opcode::JGT | Opcode::JLT if !path.holds_answer => {
                    forks.push(Path { pc: target()?, ..path });
                }
                // `J @SAVED` is a return, whose address the path has not really saved.
                Opcode::RSUB | Opcode::J if path.depth > 0 && (is_indirect || instruction.opcode() == Opcode::RSUB) => {
                    (path.pc, path.depth) = (path.return_addresses[path.depth], path.depth - 1);
                }
                Opcode::RSUB => path.pc = path.return_addresses[0],
                Opcode::J | Opcode::JLT => path.pc = target()?,
                Opcode::JSUB => {
                    (path.pc, path.depth) = (target()?, path.depth + 1);
                    *path.return_addresses.get_mut(path.depth)? = next;
                }
                Opcode::LDL if path.depth == 0 => {
                    path.return_addresses[0] = Word::from_bytes(self.memory.read(target()?).ok()?).into()
                }
                // A channel does its own waiting.
                Opcode::SIO => return Some(Direction::Write),
                Opcode::LPS | Opcode::SVC => return None,
                _ => {}
            }
        }
        None
    }
}

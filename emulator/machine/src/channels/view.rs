//! A channel, as the debugger shows it.

use sicemu_isa::{Address, Word};

use super::command::{Command, Order};
use super::{Channels, Status, WorkArea};
use crate::cpu::memory::Memory;
use crate::{ChannelNumber, Cycles};

const MOST_COMMANDS: usize = 32;

/// A channel that has been started.
pub struct ChannelView {
    /// Which it is.
    pub number: ChannelNumber,
    /// How its last program ended.
    pub status: Status,
    /// While it runs: the address of the command in hand, and how many bytes that has moved.
    pub progress: Option<(Address, usize)>,
    /// When it next does something. `None` if it is idle, or waits for a live source.
    pub due: Option<Cycles>,
    /// Whether its interrupt has yet to be taken.
    pub is_pending: bool,
    /// The commands of its last program as they are in memory now, in words, each with its address.
    pub commands: Vec<(Address, String)>,
}

impl Channels {
    pub(crate) fn views(&self, memory: &Memory) -> Vec<ChannelView> {
        let view = |(number, _)| {
            let running = self.position(number).ok().map(|index| &self.running[index]);
            let saved = memory.read(WorkArea::of(number).program).map(Word::from_bytes).unwrap_or_default();
            let earliest = |at: Address| at.offset(-((MOST_COMMANDS / 2 * Command::LENGTH).min(at.index()) as i64));
            let first = running.map_or(saved.into(), |running| running.first_command.max(earliest(running.program.at)));
            ChannelView {
                number,
                status: self.statuses[number.index()],
                progress: running.map(|running| {
                    (running.program.at, running.program.command().map_or(0, |_| running.program.moved))
                }),
                due: running.and_then(|running| running.due),
                is_pending: self.pending & 1 << number.index() != 0,
                commands: commands(first, number, memory),
            }
        };
        self.stats().map(view).collect()
    }
}

fn commands(first: Address, number: ChannelNumber, memory: &Memory) -> Vec<(Address, String)> {
    let at = |address| Some((address, Command::decode(memory.read(address).ok()?, number)));
    let next = |(address, command): &(Address, Command)| {
        at(address.after(Command::LENGTH)).filter(|_| command.order != Order::End)
    };
    std::iter::successors(at(first), next).take(MOST_COMMANDS).map(|(at, command)| (at, command.to_string())).collect()
}

//! A copy of what the panes show, so that the view never touches the machine.

use std::sync::Arc;

use sicemu_isa::text::Printable;
use sicemu_isa::{Address, Register};
use sicemu_machine::debugging::Moment;
use sicemu_machine::{Registers, Stop};

use crate::commands::Vocabulary;
use crate::debugger::Debugger;
use crate::program::Listing;
use crate::show;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Running,
    WaitingForInput,
    Stopped,
    Halted,
    Failed,
}

pub(super) struct Scene {
    pub(super) status: Status,
    pub(super) moment: Moment,
    /// How many steps lie between here and the furthest that the run has come.
    pub(super) behind: u64,
    pub(super) instructions: u64,
    pub(super) place: String,
    /// To all devices. One of them may be the terminal itself, under its own name or through a plugin.
    pub(super) bytes_written: u64,
    pub(super) listing: Arc<Listing>,
    /// The row to bring into view.
    pub(super) middle: usize,
    pub(super) current: Option<usize>,
    pub(super) marked: Vec<usize>,
    /// The next instruction, if its row is only the macro call that it comes from.
    pub(super) generated: Option<String>,
    pub(super) registers: Registers,
    pub(super) float: String,
    pub(super) memory: Vec<u8>,
    /// What `x` has last shown.
    pub(super) examined: Option<Address>,
    pub(super) operand: Option<Address>,
    pub(super) first_data: Address,
    pub(super) hardware: Vec<String>,
    /// The same at length, for a pane that has been zoomed. It is empty while the guest runs.
    pub(super) hardware_in_full: Vec<String>,
    /// `None` while the guest runs.
    pub(super) vocabulary: Option<Vocabulary>,
}

impl Scene {
    pub(super) fn of(debugger: &Debugger, is_running: bool) -> Scene {
        let debuggee = &debugger.debuggee;
        let (pc, map) = (debuggee.registers().pc(), debuggee.program().source_map());
        let listed = debugger.listed.clone().filter(|_| !is_running).map(|(listing, middle, _)| (listing, middle));
        let (listing, middle) = listed
            .unwrap_or_else(|| Listing::at(debugger.place_in_program(), debugger.view, &debugger.knowledge, debuggee));
        let generated = map.line_at(pc).filter(|line| line.call().is_some() && listing.is_file);
        let topics = [show::devices, show::channels, show::interrupts, show::cache].into_iter().filter(|_| !is_running);
        let in_full = topics
            .flat_map(|topic| topic(debuggee))
            .flat_map(|text| text.lines().map(str::to_owned).collect::<Vec<_>>());
        let first_data = map.statements().find(|(_, _, is_instruction)| !is_instruction).map(|(bytes, ..)| bytes.start);
        Scene {
            status: match debuggee.ending() {
                _ if is_running && debuggee.is_waiting_for_input() => Status::WaitingForInput,
                _ if is_running => Status::Running,
                None => Status::Stopped,
                Some(Stop::Halt) => Status::Halted,
                Some(_) => Status::Failed,
            },
            moment: debuggee.moment(),
            behind: debuggee.frontier().map_or(0, |frontier| frontier.steps() - debuggee.steps()),
            instructions: debuggee.instructions(),
            place: show::place(pc, debuggee),
            bytes_written: debuggee.devices().map(|(_, stats)| stats.bytes_written).sum(),
            middle,
            current: debugger.current_row(&listing),
            marked: debugger.marked_rows(&listing),
            listing,
            generated: generated.map(|line| format!("{pc}  {}", Printable(&line.text()))),
            registers: *debuggee.registers(),
            float: show::register(Register::F, debuggee),
            memory: debuggee.memory().to_vec(),
            examined: debugger.examined.map(|(start, _)| start),
            operand: debuggee.next_operand(),
            first_data: first_data.unwrap_or(debuggee.program().extent().start),
            hardware: show::summary(debuggee),
            hardware_in_full: in_full.collect(),
            vocabulary: (!is_running).then(|| Vocabulary::of(&debugger.knowledge)),
        }
    }

    pub(super) fn is_running(&self) -> bool {
        matches!(self.status, Status::Running | Status::WaitingForInput)
    }
}

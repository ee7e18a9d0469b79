//! `trace`: a line for each instruction, branch, call or transfer, as the program runs forwards.

use sicemu_isa::{Access, Hex, Instruction, Opcode, Register};
use sicemu_machine::debugging::{Debuggee, Moment, Step};

use super::Cause;
use crate::show;

const DEEPEST_INDENT: usize = 20;
const STATEMENT_WIDTH: usize = 44;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Instructions,
    Branches,
    Calls,
    Devices,
}

impl Detail {
    pub(crate) const NAMES: [(&str, Option<Detail>); 5] = [
        ("instructions", Some(Detail::Instructions)),
        ("branches", Some(Detail::Branches)),
        ("calls", Some(Detail::Calls)),
        ("devices", Some(Detail::Devices)),
        ("off", None),
    ];

    pub(super) fn may_show(self, instruction: Instruction) -> bool {
        match self {
            Detail::Instructions => true,
            Detail::Branches | Detail::Calls => instruction.may_write(Register::PC),
            Detail::Devices => matches!(instruction.opcode(), Opcode::RD | Opcode::WD),
        }
    }
}

pub(crate) struct Trace {
    detail: Detail,
    depth: usize,
    /// Those that have yet to be shown.
    pub(crate) lines: Vec<String>,
}

impl Trace {
    pub(crate) fn new(detail: Detail, debuggee: &Debuggee) -> Trace {
        Trace { detail, depth: depth(debuggee), lines: Vec::new() }
    }

    pub(super) fn detail(&self) -> Detail {
        self.detail
    }

    /// Says whether it has added a line.
    pub(super) fn note_step(&mut self, start: Moment, step: &Step, debuggee: &Debuggee) -> bool {
        let (pc, to) = (step.before.pc(), debuggee.registers().pc());
        let (before, after) = (std::mem::replace(&mut self.depth, depth(debuggee)), self.depth);
        let statement = || show::statement(pc, debuggee);
        let text = match self.detail {
            Detail::Instructions => {
                let stored =
                    step.operand.as_ref().filter(|_| matches!(step.instruction.opcode().access(), Access::Write(_)));
                let stored = stored.map(|bytes| {
                    let contents = Hex(&debuggee.memory()[bytes.start.index()..bytes.end.index()]);
                    format!("{}={contents}", show::name(bytes.start, debuggee))
                });
                let effect = stored.unwrap_or_else(|| show::changes(&step.before, debuggee.registers()));
                format!("{:STATEMENT_WIDTH$}  {effect}", statement())
            }
            Detail::Branches if to != pc.after(step.instruction.length()) => {
                format!("{:STATEMENT_WIDTH$}  to {}", statement(), show::name(to, debuggee))
            }
            Detail::Calls if after > before => {
                format!("{}call {} from {}", indent(before), show::name(to, debuggee), show::place(pc, debuggee))
            }
            Detail::Calls if after < before => format!("{}return to {}", indent(after), show::place(to, debuggee)),
            _ => return false,
        };
        self.add(start, &text)
    }

    pub(super) fn note_event(&mut self, start: Moment, cause: &Cause, debuggee: &Debuggee) -> bool {
        let before = std::mem::replace(&mut self.depth, depth(debuggee));
        let margin = if self.detail == Detail::Calls { indent(before) } else { String::new() };
        (self.detail == Detail::Devices || matches!(cause, Cause::Interrupt { .. }))
            && self.add(start, &(margin + &show::event(cause, debuggee)))
    }

    fn add(&mut self, start: Moment, text: &str) -> bool {
        self.lines.push(format!("{:>8}  {}", start.cycles(), text.trim_end()));
        true
    }
}

fn depth(debuggee: &Debuggee) -> usize {
    debuggee.calls().frames().len() + debuggee.calls().forgotten()
}

fn indent(depth: usize) -> String {
    "  ".repeat(depth.min(DEEPEST_INDENT))
}

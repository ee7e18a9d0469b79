//! Every command. Help, completion and abbreviations are made from this table.

use super::{Outcome, data, help, info, loading, memory, reversing, running, setting, source, stopping};
use crate::debugger::Debugger;

/// What an empty line does after a command.
#[derive(Clone, Copy)]
enum Repetition {
    Never,
    Again,
    /// The command without its arguments, which goes on where it ended.
    Onward,
}

pub(super) struct Command {
    pub(super) name: &'static str,
    /// They win over the beginnings of other names.
    pub(super) aliases: &'static [&'static str],
    /// What follows the name. It is needed unless it starts with `[`.
    pub(super) usage: &'static str,
    pub(super) summary: &'static str,
    pub(super) details: &'static str,
    /// Set on the first of a group.
    pub(super) heading: Option<&'static str>,
    /// What can follow, if that is not a place or an expression.
    pub(super) words: &'static [&'static str],
    pub(super) run: fn(&mut Debugger, &str) -> Outcome,
    repetition: Repetition,
}

pub(super) static COMMANDS: &[Command] = &[
    Command::new("step", "[N]", running::step, "run one instruction, or N").heading("Running").also(&["s", "si", "stepi"]).repeats(Repetition::Again).details("It goes into subroutines, macros and interrupt handlers. N may be written as 20k or 1.5M."),
    Command::new("next", "[N]", running::next, "the same, but over a whole subroutine or macro call").also(&["n", "ni", "nexti"]).repeats(Repetition::Again).details("An interrupt's handler is run through as well. Under `view expanded` or `view code`, a macro call is not one step."),
    Command::new("finish", "", running::finish, "run until this subroutine or handler returns").also(&["fin"]).repeats(Repetition::Again).details("Outside any, it finishes the macro call."),
    Command::new("continue", "", running::resume, "run to a breakpoint or to the end; Ctrl-C pauses").also(&["c"]).repeats(Repetition::Again),
    Command::new("until", "PLACE", running::until, "run to a place").also(&["u", "advance"]),
    Command::new("run", "[N]", running::run, "start again and continue; with N, as `step N`").also(&["r"]),
    Command::new("speed", "[HZ|max]", running::speed, "run at so many cycles a second").words(&["max"]).details("An instruction takes about 6 cycles, so `speed 12` is slow enough to follow with `trace`, or in the full-screen view."),
    Command::new("trace", "[WHAT]", running::trace, "show instructions, branches, calls or devices; or off").words(&["instructions", "branches", "calls", "devices", "off"]).details("Each line starts with its cycle. Interrupts are always in it."),
    Command::new("back", "[N]", reversing::back, "undo one instruction, or N").heading("Going back").also(&["rs", "rsi", "reverse-step", "reverse-stepi"]).repeats(Repetition::Again).details("Going forwards again repeats the same run. No device is read or written twice."),
    Command::new("reverse-continue", "", reversing::resume, "run backwards to a breakpoint or a watchpoint").also(&["rc"]).repeats(Repetition::Again).details("It stops just before the instruction or the event, so a watched variable still has its old value."),
    Command::new("reverse-next", "", reversing::next, "undo a whole subroutine or macro call").also(&["rn"]).repeats(Repetition::Again),
    Command::new("reverse-finish", "", reversing::finish, "go back to the call of this subroutine").also(&["rf"]).repeats(Repetition::Again),
    Command::new("who", "PLACE", reversing::who, "show what last wrote a variable or a register").details("It may also have been a channel or an interrupt. The machine stays where it is."),
    Command::new("break", "[PLACE] [if CONDITION]", stopping::at_code, "stop at a label, an address or FILE:LINE").heading("Stopping").also(&["b", "br"]).details("A line in the body of a macro stops in every call of it.\n  break LOOP if X == 100\n  break main.asm:12\n  break *1006"),
    Command::new("tbreak", "[PLACE] [if CONDITION]", stopping::at_code_once, "the same, once").also(&["tb"]),
    Command::new("watch", "PLACE [if CONDITION]", stopping::on_change, "stop when a variable or a register changes").also(&["w", "wa"]).details("A label covers all that its statement reserves. Stores by channels and interrupts count.\n  watch TOTAL if TOTAL > 100\n  watch BUFFER[10]\n  watch 1030:6"),
    Command::new("rwatch", "PLACE [if CONDITION]", stopping::on_read, "stop when a variable is read").also(&["rw"]),
    Command::new("awatch", "PLACE [if CONDITION]", stopping::on_access, "stop when it is read or written").also(&["aw"]),
    Command::new("catch", "EVENT [if CONDITION]", stopping::on_event, "stop at a transfer, a channel's end or an interrupt").words(&["device", "read", "write", "channel", "interrupt", "svc", "program", "timer", "io", "if"]).details("  catch device [ID]     a transfer by RD, WD or a channel; also `catch read` and `catch write`\n  catch channel [N]     the end of a channel program\n  catch interrupt [svc|program|timer|io]\n  catch read F1 if (A & 0xFF) == '!'"),
    Command::new("condition", "NUMBER [CONDITION]", stopping::condition, "change or remove the condition of one of these").also(&["cond"]),
    Command::new("delete", "[NUMBER...]", stopping::delete, "remove some, or all").also(&["d", "del"]),
    Command::new("clear", "[PLACE]", stopping::clear, "remove the breakpoints at a place"),
    Command::new("disable", "[NUMBER...]", stopping::disable, "switch some or all off").also(&["dis"]),
    Command::new("enable", "[NUMBER...]", stopping::enable, "switch them on again").also(&["en"]),
    Command::new("print", "EXPRESSION", data::print, "show a register, a label's word, or any expression").heading("Looking").also(&["p"]).details("`help expressions` shows what can be written."),
    Command::new("display", "[EXPRESSION]", data::display, "print it at every stop"),
    Command::new("undisplay", "[NUMBER]", data::undisplay, "stop printing one, or all"),
    Command::new("set", "NAME = VALUE", setting::set, "change a register or memory").details("In the past it starts a new future. Input that the old one had read is read again, and its output stays written.\n  set A = 5\n  set TABLE[2] = TOTAL + 1\n  set PC = #LOOP\n  set NAME = C'text'"),
    Command::new("x", "[PLACE] [LENGTH]", memory::examine, "show memory").also(&["memory"]).repeats(Repetition::Onward).details("The length is in bytes. x/8w shows 8 words, x/8i instructions, and x/s a string."),
    Command::new("list", "[PLACE]", source::list, "show the source; again for more").also(&["l"]).repeats(Repetition::Onward),
    Command::new("disassemble", "[PLACE]", source::disassemble, "show the instructions that are in memory").also(&["disas"]),
    Command::new("view", "[source|expanded|code]", source::view, "show the source as written, or expanded, or the code").words(&["source", "expanded", "code"]),
    Command::new("backtrace", "[N]", source::backtrace, "show the calls and interrupts that led here").also(&["bt", "where"]),
    Command::new("info", "TOPIC", info::info, "registers, breakpoints, devices, channels, and more").also(&["i"]).words(&info::NAMES).details("The other topics are interrupts, cache, symbols, history and screen.\nThe cache's buffers are listed with the next to be reused last."),
    Command::new("reload", "", loading::reload, "assemble and start again, with the same breakpoints").heading("The program").also(&["restart", "start"]).details("The devices are closed and opened again. If the source has an error, nothing changes."),
    Command::new("edit", "[PLACE]", loading::edit, "open $EDITOR at this line, and then reload").also(&["e"]).details("$VISUAL comes before $EDITOR."),
    Command::new("help", "[COMMAND]", help::help, "explain a command, or `places`, `expressions` or `keys`").also(&["h", "?"]),
    Command::new("quit", "", loading::quit, "close the devices and leave").also(&["q", "exit"]),
];

impl Command {
    const fn new(
        name: &'static str,
        usage: &'static str,
        run: fn(&mut Debugger, &str) -> Outcome,
        summary: &'static str,
    ) -> Command {
        Command {
            name,
            aliases: &[],
            usage,
            summary,
            details: "",
            heading: None,
            words: &[],
            run,
            repetition: Repetition::Never,
        }
    }

    const fn also(self, aliases: &'static [&'static str]) -> Command {
        Command { aliases, ..self }
    }

    const fn heading(self, heading: &'static str) -> Command {
        Command { heading: Some(heading), ..self }
    }

    const fn details(self, details: &'static str) -> Command {
        Command { details, ..self }
    }

    const fn words(self, words: &'static [&'static str]) -> Command {
        Command { words, ..self }
    }

    const fn repeats(self, repetition: Repetition) -> Command {
        Command { repetition, ..self }
    }

    pub(super) fn synopsis(&self) -> String {
        format!("{} {}", self.name, self.usage).trim_end().to_owned()
    }

    /// What an empty line after `line` stands for.
    pub(super) fn repetition(&self, line: &str) -> Option<String> {
        match self.repetition {
            Repetition::Never => None,
            Repetition::Again => Some(line.to_owned()),
            Repetition::Onward => line.split_whitespace().next().map(str::to_owned),
        }
    }
}

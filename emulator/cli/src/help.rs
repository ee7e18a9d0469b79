//! The end of `--help`. The list of drivers comes from their prologues.

use std::fmt::Write;

use sicemu_driver_api::{Kind, OptionInfo};

pub(crate) const EXAMPLES: &str = "\
Examples:
  sicemu --dev F1=input.txt --dev 05=out.txt prog.asm           assemble, read one file and write another
  sicemu asm prog.asm --listing prog.lst                        make prog.obj and a listing
  sicemu expand prog.asm --tables                               see what the macros generate
  sicemu --dev F1=- --dev 05=- prog.obj                         use the keyboard and the screen
  sicemu --stats --dev F1=file:in.txt,latency=100 prog.obj      see what a slow device costs
  sicemu --stats --dev 10=disk:a.img,blocks=2048 prog.asm       make a disk, and see how its cache does
  sicemu --dialect sictools prog.obj                            run a program made with SicTools
  sicemu --trace - --max-instructions 50 prog.obj               watch the first 50 instructions
  sicemu --load-at 4000 --dump 4000:32 main.obj lib.obj         link, relocate, and look at memory";

const EXIT_STATUS: &str = "\
Exit status:
  0 halted, 1 bad program file, 2 bad command line, 3 fault, 4 limit, 5 device error, 130 interrupted";

pub(crate) fn long() -> String {
    let mut text = "Drivers, for --dev ID=DRIVER:[PATH][,option=value...]:\n".to_owned();
    for driver in sicemu_drivers::all() {
        let prologue = driver.prologue();
        describe(&mut text, prologue.name, prologue.summary, &prologue.options);
        for control in &prologue.controls {
            let _ = writeln!(text, "          {:16}{}", format!("command {:X}", control.code), control.summary);
        }
    }
    let [common, mut of_disks] = [Kind::Character, Kind::Block].map(sicemu_machine::common_options);
    of_disks.retain(|option| !common.contains(option));
    describe(&mut text, "(any)", "options of every driver", &common);
    describe(&mut text, "(block)", "options of every disk", &of_disks);
    text + "  Without --dev, devices 00, 01 and 02 are standard input, output and error.\n\n"
        + EXAMPLES
        + "\n\n"
        + EXIT_STATUS
}

fn describe(text: &mut String, name: &str, summary: &str, options: &[OptionInfo]) {
    let _ = writeln!(text, "  {name:8}{summary}");
    for option in options {
        let _ = writeln!(text, "          {:16}{}", format!("{}={}", option.name, option.default), option.summary);
    }
}

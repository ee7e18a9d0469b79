//! The end of `--help`. The list of drivers comes from their prologues.

use std::fmt::Write;

pub(crate) const EXAMPLES: &str = "\
Examples:
  sicemu --dev F1=input.txt --dev 05=out.txt prog.asm           assemble, read one file and write another
  sicemu asm prog.asm --listing prog.lst                        make prog.obj and a listing
  sicemu expand prog.asm --tables                               see what the macros generate
  sicemu --dev F1=- --dev 05=- prog.obj                         use the keyboard and the screen
  sicemu --stats --dev F1=file:in.txt,latency=100 prog.obj      see what a slow device costs
  sicemu --dialect sictools prog.obj                            run a program made with SicTools
  sicemu --trace - --max-instructions 50 prog.obj               watch the first 50 instructions
  sicemu --load-at 4000 --dump 4000:32 main.obj lib.obj         link, relocate, and look at memory";

const EXIT_STATUS: &str = "\
Exit status:
  0 halted, 1 bad program file, 2 bad command line, 3 fault, 4 limit, 5 device error, 130 interrupted";

pub(crate) fn long() -> String {
    let mut text = "Drivers, for --dev ID=DRIVER:[PATH][,option=value...]:\n".to_owned();
    let drivers = sicemu_drivers::all();
    let each = drivers.iter().map(|driver| driver.prologue()).map(|p| (p.name, p.summary, p.options.clone()));
    for (name, summary, options) in each.chain([("(any)", "options of every driver", sicemu_machine::common_options())])
    {
        let _ = writeln!(text, "  {name:8}{summary}");
        for option in options {
            let _ = writeln!(text, "          {:16}{}", format!("{}={}", option.name, option.default), option.summary);
        }
    }
    text + "  Without --dev, devices 00, 01 and 02 are standard input, output and error.\n\n"
        + EXAMPLES
        + "\n\n"
        + EXIT_STATUS
}

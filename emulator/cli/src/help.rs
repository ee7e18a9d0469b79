//! The end of `--help`.

use crate::driver;

pub(crate) const EXAMPLES: &str = "\
Examples:
  sicemu --dev F1=input.txt --dev 05=out.txt prog.asm           assemble, read one file and write another
  sicemu asm prog.asm --listing prog.lst                        make prog.obj and a listing
  sicemu expand prog.asm --tables                               see what the macros generate
  sicemu --dev F1=- --dev 05=- prog.obj                         use the keyboard and the screen
  sicemu --stats --dev F1=file:in.txt,latency=100 prog.obj      see what a slow device costs
  sicemu --profile --dev F1=in.txt prog.asm                     see which lines take the cycles
  sicemu --stats --dev 10=disk:a.img,blocks=2048 prog.asm       make a disk, and see how its cache does
  sicemu --graphic-screen --keyboard prog.asm                   draw its screen in the terminal
  sicemu --plugin libmine.so --dev 20=mine: prog.asm            use a driver of your own
  sicemu --dialect sictools prog.obj                            run a program made with SicTools
  sicemu debug --tui prog.asm                                   step through it, forwards and backwards
  sicemu test suite.toml handed-in                              grade a class
  sicemu --trace - --max-instructions 50 prog.obj               watch the first 50 instructions
  sicemu --load-at 4000 --dump 4000:32 main.obj lib.obj         link, relocate, and look at memory";

pub(crate) const DEBUG_EXAMPLES: &str = "\
In the debugger, `help` lists the commands.

Examples:
  sicemu debug prog.asm                                  a prompt, as in gdb
  sicemu debug --tui --dev F1=in.txt prog.asm            source, registers, memory and devices at once
  sicemu debug -x commands.txt prog.obj                  commands from a file, and then from standard input
  sicemu debug --replay session.rec prog.asm             go over a run that --record has saved";

pub(crate) const BENCH_EXAMPLES: &str = "\
Each run works on copies, so no file of a device is changed.

Examples:
  sicemu bench --dev F1=file:in.txt,latency=100 --dev 05=out.txt one.asm two.asm
  sicemu bench --dev F1=in.txt --dev 05=out.txt --sweep latency=0..1000 --html page.html one.asm two.asm
  sicemu bench --dev 10=disk:a.img,blocks=2048 --sweep cache-buffers=1..64:x2 --csv - prog.asm";

pub(crate) const TEST_EXAMPLES: &str = r#"A suite:
  program = "cat.asm"
  [[case]]
  name = "copies a line"
  max_cycles = 100000
  input = { F1 = "hello\n" }         # or { F1 = { file = "in.txt" } }
  output = { 05 = "hello\n" }
  registers = { A = "000000" }
  memory = { COUNT = 6 }             # at a label or an address

Examples:
  sicemu test suite.toml                                   the suite's own program
  sicemu test suite.toml handed-in --csv grades.csv        a file or a folder for each student
  sicemu test suite.toml *.asm --shard 2/4 --junit 2.xml   a quarter of a class

The exit status is 0 if every case passes, and 1 if one does not or the suite is wrong."#;

pub(crate) const COMPLETION_EXAMPLES: &str = "\
Examples:
  source <(sicemu completions bash)                                  in ~/.bashrc
  source <(sicemu completions zsh)                                   in ~/.zshrc, after compinit
  sicemu completions fish > ~/.config/fish/completions/sicemu.fish
  sicemu completions powershell | Out-String | Invoke-Expression     in $PROFILE";

pub(crate) const MAN_EXAMPLES: &str = "\
Examples:
  sicemu man > sicemu.1 && man ./sicemu.1
  mkdir -p ~/.local/share/man/man1 && sicemu man > ~/.local/share/man/man1/sicemu.1";

pub(crate) const DRIVER_EXAMPLES: &str = "\
Examples:
  sicemu driver list                          every driver and module, with its options
  sicemu driver new mine --lang c             make the folder mine, with a driver that works
  sicemu driver check mine/libmine.so         see whether it keeps the rules";

const EXIT_STATUS: &str = "\
Exit status:
  0 halted, 1 bad program file, 2 bad command line, 3 fault, 4 limit, 5 device error, 130 interrupted";

pub(crate) fn long() -> String {
    format!("{}\n{EXAMPLES}\n\n{EXIT_STATUS}", driver::summary(&sicemu_drivers::all()))
}

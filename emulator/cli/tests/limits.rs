//! Each limit of `docs/limits.md` that a file or an option can reach: just within it, and just past it.

mod support;

use support::Folder;

const MIB: usize = 1 << 20;

fn nested(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

fn sections(count: usize) -> String {
    (0..count).map(|index| format!("S{index} CSECT\n RSUB\n")).collect()
}

/// The first line is the outermost call.
fn calls(depth: usize) -> String {
    format!("M MACRO &N\n&K SET &N-1\n IF (&K GT 0)\n M &K\n ENDIF\n MEND\n M {depth}\n RSUB")
}

#[test]
fn a_source_is_taken_up_to_each_limit_and_refused_past_it() {
    type Source = fn(usize) -> String;
    let limits: [(usize, Source, &str); 10] = [
        (
            16 * MIB,
            |size| {
                format!(
                    "{} RSUB",
                    format!("{}\n", ".".repeat(MIB / 2 - 1)).repeat(31) + &"\n".repeat(size - 31 * MIB / 2 - 5)
                )
            },
            "16 MiB",
        ),
        (MIB, |length| format!("{}\n RSUB", ".".repeat(length)), "1 MiB"),
        (10_000, sections, "10000"),
        (255, |length| format!(" EXTREF {}\n RSUB", "N".repeat(length)), "255"),
        (100, |depth| format!(" WORD {}", nested(depth)), "100"),
        (100, |depth| format!(" IF {}\n RSUB\n ENDIF", nested(depth)), "100"),
        (100, |count| format!("L WORD L{}", "+L".repeat(count - 1)), "too many addresses"),
        (10_000, calls, "10000"),
        (MIB, |size| format!(" RESB {size}"), "1048576"),
        (
            8 * MIB / 1200,
            |count| format!(" EXTREF Y\nE EQU Y{}\n WORD E{}", "+Y".repeat(99), ",E".repeat(count - 1)),
            "8 MiB",
        ),
    ];
    let folder = Folder::new();
    for (limit, source, message) in limits {
        folder.write("p.asm", source(limit));
        folder.run("asm -w p.asm", 0);
        folder.write("p.asm", source(limit + 1));
        folder.run("asm -w p.asm", 1).says(message).says("p.asm");
    }
}

#[test]
fn included_files_share_the_limit_on_lines() {
    let folder = Folder::new();
    ["a", "b"].iter().for_each(|name| folder.write(name, format!(" IF (0)\n{} ENDIF", "\n".repeat(1_000_000))));
    folder.write("p.asm", " INCLUDE a\n RSUB");
    folder.run("asm p.asm", 0);
    folder.write("p.asm", " INCLUDE a\n INCLUDE b\n RSUB");
    folder.run("asm p.asm", 1).says("limit of 2000000");
}

#[test]
fn an_option_is_taken_up_to_each_limit_and_refused_past_it() {
    let limits: [(&str, u64, i32); 8] = [
        ("--dev 10=null:latency={}", 1_000_000_000_000, 2),
        ("--dev 10=printer:-,line-cycles={}", 1_000_000_000, 2),
        ("--dev 10=ramdisk:block-size={}", 65_536, 2),
        ("--dev 10=ramdisk:blocks={}", 1 << 20, 2),
        ("--dev 10=ramdisk:block-size=65536,blocks={}", 16_384, 5),
        ("--dev 10=ramdisk:readahead={}", 256, 2),
        ("--cache-buffers {}", 1 << 20, 2),
        ("--text-screen {}x1", 1024, 2),
    ];
    let folder = Folder::with_program("H J H");
    for (option, limit, status) in limits {
        folder.run(&format!("p.obj {}", option.replace("{}", &limit.to_string())), 0);
        folder.run(&format!("p.obj {}", option.replace("{}", &(limit + 1).to_string())), status);
    }
    folder.run(&format!("p.obj --dev 10=null:push=hex{}", "+hex".repeat(15)), 0);
    folder.run(&format!("p.obj --dev 10=null:push=hex{}", "+hex".repeat(16)), 2).says("at most 16 modules");
    folder.run("p.obj --graphic-screen --screenshot s.png --screenshot-scale 182", 2).says("smaller scale");
}

#[test]
fn a_suite_has_its_limits_too() {
    let folder = Folder::with_program("H J H");
    folder.write("s.toml", "[[case]]\nstop = 'halt'\n".repeat(10_000));
    folder.run("test s.toml p.obj --case 10000", 0);
    folder.write("s.toml", folder.read("s.toml") + "[[case]]");
    folder.run("test s.toml p.obj", 1).says("limit of 10000").says("s.toml:20001");
    folder.write("s.toml", format!("a = [{}]", "1,".repeat(1_000_000)));
    folder.run("test s.toml p.obj", 1).says("limit of 2000000");
    folder.run("--timing s.toml p.obj", 2).says("limit of 2000000");
    folder.write("s.toml", "devices.10 = 'disk:blocks=131073'\n[[case]]\nstop = 'halt'");
    assert!(folder.run("test s.toml p.obj", 1).stdout.contains("at most 64 MiB"));
}

#[test]
fn a_stack_of_modules_that_multiplies_its_input_still_stops_at_the_timeout() {
    let option = format!("--dev 05=null:push=hex{} --timeout 0.01 p.obj", "+hex".repeat(15));
    Folder::with_program("L WD #5; J L").run(&option, 4);
}

#[test]
fn an_overlong_command_of_the_debugger_is_refused_whole() {
    let commands = format!("#{}print 77\nprint 78\n", " ".repeat(600_000));
    let answers = Folder::new().run_with_input("debug copy.obj", &commands, 0).stdout;
    assert!(!answers.contains("(77)") && answers.contains("(78)"), "{answers}");
}

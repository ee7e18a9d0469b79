//! Programs that run for long enough to be compiled, and then break what the compiled code has assumed.

use sicemu_isa::{Dialect, Register, Word};
use sicemu_machine::{Config, Cycles, Engine, Machine, Stop};

use crate::{assert_agree_with_step, assert_engines_agree, support};

const ALL: [Engine; 3] = [Engine::Blocks, Engine::Native, Engine::Auto];

/// Gives the machine that `auto` ran. It must have done most of the work in host code.
#[track_caller]
fn run_hot(source: &str, config: &Config) -> support::Run {
    let run = assert_agree_with_step(&ALL, &support::link_line(source), config);
    let (native, all) = (run.machine.native_stats().instructions, run.machine.instructions());
    assert!(!cfg!(feature = "native") || native > all / 3, "{native} of {all} instructions in host code: {source}");
    run
}

/// Calls `body` 500,000 times, and runs `change` before the last thousand.
fn with_late_change(setup: &str, body: &str, change: &str, data: &str) -> String {
    format!(
        "P START 1000; {setup}; +LDT #499000; JSUB RUN; {change}; LDT #1000; JSUB RUN;HALT J HALT;\
         RUN STL BACK; STT LEFT;TOP EQU *; {body}; STA SAVED; LDA LEFT; SUB #1; STA LEFT; COMP #0; LDA SAVED; JGT TOP; \
         J @BACK;BACK RESW 1;LEFT RESW 1;SAVED RESW 1;{data}"
    )
}

#[test]
fn a_change_after_compilation_is_noticed() {
    let cases = [
        // A constant, an operation and an address field.
        ("CLEAR A", "ADD K", "LDS #K; STS P1; STA @P1", "K WORD 3;P1 RESW 1"),
        ("CLEAR A", "CLEAR X;I ADD #1", "LDX #0; LDA #0x1D; STCH I,X", ""),
        ("CLEAR A", "CLEAR X;I +ADD #1", "LDX #3; LDA #9; STCH I,X", ""),
        // A pointer that comes to point at a variable, a constant and the code.
        ("CLEAR A", "ADD V; STA V; ADD #7; STA @P1", "LDS #V; STS P1", "V WORD 1;P1 WORD ROOM;ROOM RESW 9"),
        ("CLEAR A", "ADD #7; STA V; ADD @P1", "LDS #V+1; STS P1", "V RESW 2;P1 WORD ROOM;ROOM WORD 5"),
        ("CLEAR A", "ADD K; STA @P1", "LDS #K-2; STS P1", "P1 WORD ROOM;ROOM RESW 2;K WORD 3"),
        ("CLEAR A", "STCH @P1;I ADD #1", "LDS #I+2; STS P1", "P1 WORD ROOM;ROOM RESW 9"),
        // Code that is put into the reserved space where the loop stores.
        (
            "CLEAR A",
            "ADD #1; STCH ROOM,X; JSUB @P1",
            "LDA SUB1; STA ROOM+3; LDA NOP; STA ROOM+6; LDS #ROOM+3; STS P1; LDX #5",
            "P1 WORD NOP;SUB1 ADD #1;NOP RSUB;ROOM RESW 9",
        ),
        // B, a jump's target, and an index that leaves memory or wraps round.
        ("+LDB #V; BASE V", "ADD V; STA V+3; ADD #1", "+LDB #V+3", " RESB 4000;V WORD 1,2,3"),
        ("CLEAR A", "J @P1;ONE ADD #1;TWO ADD #2", "LDS #TWO; STS P1", "P1 WORD ONE"),
        ("CLEAR A", "ADD ROOM,X", "+LDX #0xFFFFE; LDS #ROOM; SUBR S,X", "ROOM WORD 1"),
        ("CLEAR A", "STCH ROOM,X; ADD #1", "LDX =-6", "ROOM RESW 1"),
        // Division by zero, and floats that overflow, underflow or are not normalised.
        ("LDS #3", "ADD #999; DIVR S,A", "CLEAR S", ""),
        ("LDF #1; STF V", "MULF V", "LDF #9; STF V", "V RESB 6"),
        ("LDF #1; STF V", "DIVF V; STF W; ADD W+3", "LDF #3; STF V", "V RESB 6;W RESB 6"),
        ("LDF #1; STF V", "LDF V; ADDF #1; FIX", "CLEAR A; STCH V+1", "V RESB 6"),
        ("LDF #1", "ADDF #1; RMO F,S; STSW V; ADD V", "MULF #4000; MULF #4000", "V RESW 1"),
    ];
    for (index, (setup, body, change, data)) in cases.into_iter().enumerate() {
        // A pointer that has been stored into is not taken for a constant, whose change would end the region at once.
        let setup = if data.contains("P1") { "LDS P1; STS P1" } else { setup };
        let source = with_late_change(setup, body, change, data);
        run_hot(&source, &Config::default());
        if index >= cases.len() - 4 {
            let mut config = Config::default();
            config.dialect = Dialect::SicTools;
            run_hot(&source, &config);
        }
    }
}

#[test]
fn a_key_that_is_taken_away_is_noticed() {
    for (operand, block) in [("FAR", "FAR"), ("FAR,X", "FAR"), ("FAR-1,X", "FAR"), ("FAR", "USER")] {
        let source = format!(
            "P START 1000; ONINT TIMER,TICK; SETKEY 1,USER,PAST; +STI #15000; USERMODE USER,1,TIMER;\
             TICK CLEAR A; +SSK {block}; RETINT TIMER; ORG 0x2000;USER +ADD {operand}; ADD #1; +STA {operand}; J USER; \
             ORG 0x3000;FAR RESW 1;PAST EQU *"
        );
        let run = run_hot(&source, &Config::default());
        assert!(matches!(run.stop, Stop::Fault(_)) && run.messages.contains("key"), "{}", run.messages);
    }
}

#[test]
fn overflow_faults_in_compiled_code_when_it_is_allowed_to() {
    for last in
        ["ADD #1", "SUB =-1", "RMO A,S; ADD #1; MULR T,A; RMO S,A; ADD #1", "SUB #2; RMO A,S; DIV =-1; RMO S,A; ADD #1"]
    {
        let start = if last.contains("DIV") {
            -8_388_608 + 900_000
        } else if last.contains("MUL") {
            0
        } else {
            7_000_000
        };
        let source = format!(
            "P START 1000; ONINT PROGRAM,HALT; ALLOWINT PROGRAM; LDT #9; LDA ={start};LOOP {last}; J LOOP;HALT J HALT"
        );
        assert_eq!(run_hot(&source, &Config::default()).machine.memory()[0x138], 4, "{last}");
    }
}

#[test]
fn a_table_of_handlers_and_their_subroutines_are_compiled() {
    let handlers: String = (0..40).map(|n| format!("H{n} ADD #{n}; JSUB MIX; J NEXT;")).collect();
    let table: String = (0..40).map(|n| format!(" WORD H{n};")).collect();
    let source = format!(
        "NEXT STA SEED; SHIFTR A,7; AND #63; COMP #40; JLT GO; SUB #30;GO MUL #3; RMO A,X; LDA TABLE,X; STA TO; LDA SEED; \
         J @TO;{handlers}MIX MUL #1021; ADDR S,A; COMP #0; JGT UP; LDT #1; ADDR T,S; RSUB;UP ADD #5; RSUB;\
         SEED RESW 1;TO RESW 1;TABLE EQU *;{table}"
    );
    let mut config = Config::default();
    config.limits.instructions = Some(14_000_001);
    run_hot(&source, &config);
}

#[test]
fn threaded_code_shares_one_switch_and_can_halt_through_it() {
    let next = "RMO A,S; SHIFTR A,9; AND #15; MUL #3; RMO A,X; RMO S,A; LDL TABLE,X";
    let handlers: String = (0..12).map(|n| format!("H{n} ADD #{n}; MUL #1021; ADDR T,A; {next};R{n} RSUB;")).collect();
    let table: String =
        (0..16).map(|n| format!(" WORD {};", if n < 12 { format!("H{n}") } else { "COUNT".to_owned() })).collect();
    for end in ["DONE", "R3", "0xFFFFFF", "0x123456"] {
        // In the end the table's last entries lead elsewhere, which for R3 is to that RSUB itself.
        let source = format!(
            "{handlers}COUNT RMO A,S; LDA LEFT; SUB #1; STA LEFT; RMO A,T; COMP #0; RMO S,A; JGT H7; LDS LAST; STS TABLE+45; \
             J H1;DONE J DONE;LEFT WORD 50000;LAST WORD {end};TABLE EQU *;{table}"
        );
        let mut config = Config::default();
        config.limits.instructions = Some(4_000_000);
        run_hot(&source, &config);
    }
}

#[test]
fn the_switch_leaves_the_last_jump_right_and_a_jump_to_itself_to_the_interpreter() {
    let choose = "RMO T,A; MUL #1021; ADD #7; RMO A,T; SHIFTR A,9; AND #7; MUL #3; RMO A,X";
    let handlers: String = (0..7).map(|n| format!("H{n} LDA #9; DIV LEFT; J NEXT;")).collect();
    // HOP is both a jump through the switch and a target of it. Once LEFT is negative, it takes its own from LATE.
    for (last, halts) in [("HOP", true), ("H0", false)] {
        let divisor = if halts { "#1" } else { "LEFT" };
        let handlers = handlers.replace("LEFT", divisor);
        let source = format!(
            "NEXT LDA LEFT; SUB #1; STA LEFT; {choose}; LDA LEFT; SHIFTR A,16; SHIFTR A,7; AND #24; \
             ADDR A,X; LDA OTHERS,X; STA ON; {choose}; LDA TABLE,X; STA TO; J @TO;HOP J @ON;{handlers}\
             LEFT WORD 200000;TO RESW 1;ON RESW 1;TABLE WORD HOP;OTHERS WORD H0,H1,H2,H3,H4,H5,H6,H0;\
             LATE WORD {last},{last},{last},{last},{last},{last},{last},{last}"
        );
        let run = run_hot(&source, &Config::default());
        assert_eq!(run.stop == Stop::Halt, halts, "{}", run.messages);
    }
}

fn with_latencies(input: u64, output: u64) -> Config {
    let mut config = Config::default();
    let devices = [format!("F1=random:,latency={input}"), format!("05=zero:,latency={output}")];
    config.devices = devices.map(|text| support::device(&text, &[])).into();
    config
}

const COPY_LOOPS: [&str; 4] = [
    "R TD #0xF1; JEQ R; RD #0xF1;W TD #5; JEQ W; WD #5; J R",
    "R TD IN; JLT GO; J R;GO RD IN; WD OUT; J R;IN BYTE X'F1';OUT BYTE X'05'",
    "R TIX #0; TD #0xF1; JEQ R; RD #0xF1; WD #5; J R",
    "R LDS #0xF1; JSUB WAIT; RD DEV+2; LDS #5; JSUB WAIT; WD DEV+2; J R;WAIT STS DEV;W TD DEV+2; JEQ W; RSUB;DEV RESW 1",
];

#[test]
fn waits_and_stalls_are_counted_as_if_they_had_been_run() {
    for (source, (input, output)) in COPY_LOOPS.iter().flat_map(|source| [(0, 0), (97, 131)].map(|pair| (source, pair)))
    {
        let mut config = with_latencies(input, output);
        config.limits.output_bytes = Some(200_003);
        run_hot(source, &config);
    }
    for (source, limit) in COPY_LOOPS.iter().flat_map(|source| [9_000_001, 9_000_007].map(|limit| (source, limit))) {
        let mut config = with_latencies(4_300_000, 10_000);
        config.limits.cycles = Some(Cycles(limit));
        assert_engines_agree(&support::link_line(source), &config);
    }
}

/// Run lap by lap, these waits would take days.
#[test]
fn very_long_waits_are_jumped_over() {
    const LATENCY: u64 = 1_000_000_000;
    let by_channel = " ORG 0x1000;R RDREC F1,BYTE1,COUNT; WRREC 05,BYTE1,COUNT; J R;BYTE1 RESB 1;COUNT RESW 1; END R";
    for (source, engine) in
        [COPY_LOOPS[0], COPY_LOOPS[1], by_channel].iter().flat_map(|source| ALL.map(|engine| (source, engine)))
    {
        let mut config = with_latencies(LATENCY, 0);
        config.limits.output_bytes = Some(5000);
        let machine = support::run(&support::link_line(source), &config, engine).machine;
        assert!((4999..5001).contains(&(machine.cycles().0 / LATENCY)), "{source}");
        assert!(machine.instructions() > 5000 * LATENCY / 20, "{source}");
    }
}

#[test]
fn code_that_keeps_rewriting_itself_is_not_compiled_for_ever() {
    // Every 40,000 passes the loop's first instruction becomes another, through a pointer.
    let source = "TOP CLEAR X;I ADDR S,T; TIX =40000; JLT I; LDCH @AT; COMP #0x90; LDA #0x94; JEQ PUT; LDA #0x90;\
                  PUT STCH @AT; J TOP;AT WORD I";
    let compilations = |millions: u64| {
        let mut config = Config::default();
        config.limits.instructions = Some(millions * 1_000_000);
        support::run(&support::link_line(source), &config, Engine::Auto).machine.native_stats().compilations
    };
    let (early, late) = (compilations(10), compilations(80));
    assert!(late <= early + 4 && (early > 0 || !cfg!(feature = "native")), "{early}, and then {late}");
    let mut config = Config::default();
    config.limits.instructions = Some(5_000_000);
    assert_agree_with_step(&ALL, &support::link_line(source), &config);
}

#[test]
fn a_short_run_compiles_nothing_unless_it_is_asked_to() {
    let program = support::link_line("L TIX #4000; JLT L;H J H");
    let [auto, native] =
        [Engine::Auto, Engine::Native].map(|engine| support::run(&program, &Config::default(), engine).machine);
    assert_eq!(auto.native_stats().compilations, 0);
    assert_eq!(native.native_stats().instructions, if cfg!(feature = "native") { 8000 } else { 0 });
}

#[test]
fn a_return_to_the_rsub_itself_halts() {
    let run = assert_engines_agree(&support::link_line(" JSUB BACK;BACK RSUB"), &Config::default());
    assert_eq!((run.stop, run.machine.instructions()), (Stop::Halt, 2));
}

#[test]
fn a_machine_can_be_sent_to_another_thread() {
    let mut machine = Machine::new(support::link_line("H J H"), Config::default()).unwrap();
    assert_eq!(std::thread::spawn(move || machine.run(None)).join().unwrap(), Stop::Halt);
}

#[test]
fn a_program_with_more_instructions_than_the_cache_holds() {
    let body = " ADD #1\n".repeat(70_000);
    let source = format!("LOOP CLEAR S\n{body} TIX #3\n +JLT LOOP\nHALT J HALT");
    let run = assert_engines_agree(&support::link(&source), &Config::default());
    assert_eq!((run.stop, run.machine.registers().word(Register::A)), (Stop::Halt, Some(Word::new(210_000))));
}

//! Properties that join the assembler to the disassembler, the loader and the machine.

mod support;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_isa::object::{self, Section, Text};
use sicemu_isa::{Address, Dialect, Model, Register};
use sicemu_machine::{Config, Engine, Program, Stop};
use sicemu_macrolib::{Options, assemble, disassemble, expand};

const VARIABLES: usize = 4;

/// A statement that computes with values, whichever way it reaches them. No result depends on an address.
fn statement() -> impl Strategy<Value = String> {
    let operation =
        || select(&["LDA", "ADD", "SUB", "MUL", "AND", "OR", "COMP", "STA", "LDS", "STS", "LDCH", "STCH"][..]);
    let variable = 0..VARIABLES;
    prop_oneof![
        (operation(), select(&["", "+"][..]), variable.clone(), select(&["", ",X", "+3"][..]))
            .prop_map(|(operation, plus, index, suffix)| format!(" {plus}{operation} V{index}{suffix}")),
        (operation(), variable).prop_map(|(operation, index)| format!(" +{operation} @P{index}")),
        operation().prop_map(|operation| format!(" +{operation} SHARED")),
        (0..4096).prop_map(|number| format!(" ADD #{number}")),
        (-9000..9000).prop_map(|number| format!(" +ADD ={number}")),
        select(&[" ADDR S,A", " SHIFTL A,5", " +JSUB TWICE", " JLT *+6\n ADD #1", " PUSH A,S\n POP A,S"][..])
            .prop_map(String::from),
    ]
}

/// The gaps between its variables bring in every way to reach one.
fn program() -> impl Strategy<Value = String> {
    let gaps = vec(select(&[0, 1, 1500, 2500, 4000][..]), VARIABLES);
    (vec(statement(), 1..30), gaps, select(&["0", "200", "1000"][..]), any::<bool>()).prop_map(|(code, gaps, start, has_base)| {
        let base = if has_base { " +LDB #V1\n BASE V1\n" } else { "" };
        let variable = |(index, gap)| format!(" RESB {gap}\nV{index} WORD {},7\nP{index} WORD V{index}\n", 11 * index + 1);
        let data: String = gaps.into_iter().enumerate().map(variable).collect();
        let code = code.join("\n");
        format!(
            "MAIN START {start}\n EXTREF SHARED,TWICE\nGO LDX #3\n{base}{code}\nHALT J HALT\n USE DATA\n{data} STACK 4\n\
             LIB CSECT\n EXTDEF SHARED,TWICE\nTWICE ADDR A,A\n RSUB\nSHARED WORD 5\n END GO\n"
        )
    })
}

fn sections_of(source: &str, options: &Options) -> Vec<Section> {
    let text: String = support::assemble(source, options).iter().map(|module| module.section.to_string()).collect();
    object::read("p.obj", &text).unwrap().sections
}

fn reassembled(sections: &[Section]) -> (String, Vec<Section>) {
    let source = disassemble(sections);
    let mut options = Options::default();
    options.model = if source.contains("--sic") { Model::Sic } else { Model::Xe };
    let again = sections_of(&source, &options);
    (source, again)
}

fn result_at(sections: &[Section], load_at: Option<u32>) -> Result<String, String> {
    let program = Program::link(sections.to_vec(), load_at.map(Address::new)).map_err(|error| error.to_string())?;
    let run = support::run(&program, &Config::default(), Engine::Blocks);
    assert_eq!(run.stop, Stop::Halt, "{}", run.messages);
    let registers = [Register::A, Register::S, Register::SW].map(|register| run.machine.registers().hex(register));
    Ok(format!("{registers:?} after {} cycles", run.machine.cycles()))
}

/// Pieces of the language, so that random text gets past the first check.
const PIECES: &[&str] = &[
    "\n",
    "\n",
    "\n",
    "\n ",
    "\n ",
    "\n ",
    " ",
    " ",
    " ",
    "\t",
    ",",
    "(",
    ")",
    "[",
    "]",
    "'",
    "\"",
    "+",
    "-",
    "*",
    "/",
    "%",
    "#",
    "@",
    "=",
    ".",
    ":",
    ";",
    "$",
    "&",
    "->",
    "\u{2192}",
    "\u{2019}",
    "\u{E9}",
    "\u{4E2D}",
    "\\",
    "0",
    "1",
    "4096",
    "9223372036854775807",
    "A",
    "X",
    "V",
    "M",
    "&P",
    "$L",
    ".S",
    "C'",
    "X'",
    "F'",
    "T'",
    "=W",
    "%NITEMS(",
    " EQ ",
    "NOT ",
    "LDA ",
    "+J ",
    "RMO ",
    "SHIFTL ",
    "RSUB",
    "START ",
    "END ",
    "BYTE ",
    "WORD ",
    "FLOT ",
    "RESB ",
    "V EQU ",
    "ORG ",
    "USE ",
    "BASE ",
    "LTORG",
    "V CSECT",
    "EXTDEF ",
    "EXTREF ",
    "\nM MACRO &P\n",
    "\n MACRO\n",
    "\n MEND\n",
    "\n MEND\n M ",
    "\n&P SET ",
    "\n IF (",
    "\n ELSE",
    "\n ENDIF\n",
    "\n AIF (0) .S",
    "\n.S ",
    "MNOTE ",
    "GBL ",
    "RDBUFF ",
    "WRSTR 05,",
    "PUSH ",
];

fn any_text() -> impl Strategy<Value = String> {
    prop_oneof![8 => vec(select(PIECES), 0..40).prop_map(|pieces| pieces.concat()), 1 => any::<String>()]
}

proptest! {
    #![proptest_config(support::seeded(300))]

    #[test]
    fn a_program_behaves_the_same_at_any_load_address(source in program(), load_at in prop_oneof![0..600_u32, 0..0xF_0000_u32]) {
        let sections = sections_of(&source, &Options::default());
        let expected = result_at(&sections, None).unwrap();
        match result_at(&sections, Some(load_at)) {
            Ok(result) => prop_assert_eq!(result, expected),
            // Only the short addresses that --strict refuses can stop a program from moving.
            Err(error) => {
                let mut strict = Options::default();
                strict.strict = true;
                prop_assert!(error.contains("does not fit") && assemble("p.asm".as_ref(), &source, &strict).is_err());
            }
        }
    }

    #[test]
    fn a_disassembled_program_assembles_to_the_same_bytes_and_links_alike(source in program()) {
        let sections = sections_of(&source, &Options::default());
        let (text, again) = reassembled(&sections);
        let linked = |sections: &[Section], at| Program::link(sections.to_vec(), at).map(|program| program.to_section().image()).ok();
        prop_assert!(sections.iter().map(Section::image).eq(again.iter().map(Section::image)), "{text}");
        prop_assert!(linked(&sections, Some(Address::new(0x123))) == linked(&again, Some(Address::new(0x123))), "{text}");
    }

    #[test]
    fn any_bytes_disassemble_and_assemble_to_themselves(
        bytes in vec(prop_oneof![any::<u8>(), select(&[0x00, 0x03, 0x20, 0x2F, 0x3F, 0x40, 0x69, 0x10][..])], 1..60),
        start in select(&[0, 0x7F0, 0x1000, 0x7FF0, 0xF_FF00][..]),
    ) {
        let (start, length) = (Address::new(start), bytes.len());
        let mut section = Section::default();
        (section.name, section.start, section.length, section.entry) = ("P".to_owned(), start, length, Some(start));
        section.texts.push(Text { address: start, bytes, line: 0 });
        let (text, again) = reassembled(std::slice::from_ref(&section));
        prop_assert!(again[0].image() == section.image() && again[0].extent() == section.extent(), "{text}");
    }
}

proptest! {
    #![proptest_config(support::seeded(3000))]

    #[test]
    fn no_text_panics(text in any_text(), is_sic: bool, is_sictools: bool) {
        let mut options = Options::default();
        (options.listing, options.tables) = (true, true);
        options.model = if is_sic { Model::Sic } else { Model::Xe };
        options.dialect = if is_sictools { Dialect::SicTools } else { Dialect::Beck };
        let _ = expand("p.asm".as_ref(), &text, &options);
        match assemble("p.asm".as_ref(), &text, &options) {
            Ok(assembly) => {
                prop_assert!(assembly.warnings.iter().all(|warning| !warning.to_string().starts_with("error")));
                let file = object::read("p.obj", &assembly.object_text());
                let images = file.map(|file| file.sections.iter().map(Section::image).collect::<Vec<_>>());
                prop_assert_eq!(images, Ok(assembly.modules.iter().map(|module| module.section.image()).collect()));
            }
            Err(rejection) => prop_assert!(rejection.to_string().contains("error") && rejection.to_string().contains("p.asm")),
        }
    }
}

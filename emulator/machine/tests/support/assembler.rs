//! Just enough of an assembler to keep guest programs in tests readable. It panics on anything else.
//!
//! Labels start in column 1. Format 3 reaches labels PC-relatively, `B:n` is base-relative, and
//! a mnemonic marked `!` gets the plain SIC format. It writes no M records.

use std::collections::HashMap;

use sicemu_isa::object::{Section, Text};
use sicemu_isa::{Address, AddressField, Form, Instruction, MemoryOperand, Mode, Opcode, Operands, Register, Word};

pub struct Assembly {
    pub section: Section,
    pub labels: HashMap<String, Address>,
}

pub fn assemble(source: &str) -> Assembly {
    let first = pass(source, None);
    pass(source, Some(&first.labels))
}

fn pass(source: &str, known: Option<&HashMap<String, Address>>) -> Assembly {
    let mut assembly = Assembly { section: Section::default(), labels: HashMap::new() };
    let section = &mut assembly.section;
    let mut here = Address::default();
    for line in source.lines().filter(|line| !line.trim().is_empty() && !line.trim().starts_with('.')) {
        let (label, rest) = line.split(" . ").next().unwrap().split_once(' ').unwrap();
        let (operation, operand) = rest.trim().split_once(' ').unwrap_or((rest.trim(), ""));
        let operand = operand.trim();
        let value = |text: &str| number(text).unwrap_or_else(|| known.map_or(here, |known| known[text]).value().into());
        assembly.labels.insert(label.to_owned(), here);
        let mut bytes = Vec::new();
        match operation {
            "START" => {
                here = Address::new(u32::from_str_radix(operand, 16).unwrap());
                (section.name, section.start) = (label.to_owned(), here);
            }
            "END" => section.entry = Some(Address::default().offset(value(operand))),
            "RESB" => here = here.offset(value(operand)),
            "WORD" => bytes.extend(Word::wrapping(value(operand)).to_bytes()),
            "BYTE" if operand.starts_with('C') => bytes.extend(operand[2..operand.len() - 1].bytes()),
            "BYTE" => {
                let pairs = (2..operand.len() - 1).step_by(2);
                bytes.extend(pairs.map(|at| u8::from_str_radix(&operand[at..at + 2], 16).unwrap()));
            }
            _ => bytes = instruction(operation, operand, here, value).encode(),
        }
        if !bytes.is_empty() {
            section.texts.push(Text { address: here, bytes: bytes.clone(), line: 0 });
        }
        here = here.after(bytes.len());
    }
    section.length = here.distance_from(section.start) as usize;
    assembly
}

fn number(text: &str) -> Option<i64> {
    text.strip_prefix("0x").map_or(text.parse().ok(), |digits| i64::from_str_radix(digits, 16).ok())
}

fn instruction(operation: &str, operand: &str, here: Address, value: impl Fn(&str) -> i64) -> Instruction {
    let opcode = Opcode::from_mnemonic(operation.trim_start_matches(['+', '!'])).expect(operation);
    let (first, second) = operand.split_once(',').unwrap_or((operand, ""));
    let register = |name: &str| Register::ALL.into_iter().find(|register| register.to_string() == name).expect(name);
    let operands = match opcode.form() {
        Form::Bare => Operands::Bare,
        Form::Register => Operands::Register(register(first)),
        Form::Registers => Operands::Registers(register(first), register(second)),
        Form::Shift => Operands::Shift(register(first), value(second) as u8),
        Form::Number => Operands::Number(value(first) as u8),
        Form::Memory => {
            let (mode, target) = match first.split_at_checked(1) {
                Some(("#", target)) => (Mode::Immediate, target),
                Some(("@", target)) => (Mode::Indirect, target),
                Some(_) => (Mode::Simple, first),
                None => (Mode::Simple, "0"),
            };
            let field = match (&operation[..1], target.strip_prefix("B:")) {
                ("+", _) => AddressField::Extended(value(target) as u32),
                ("!", _) => AddressField::Sic(value(target) as u16),
                (_, Some(displacement)) => AddressField::BaseRelative(value(displacement) as u16),
                _ if number(target).is_some() => AddressField::Direct(value(target) as u16),
                _ => AddressField::PcRelative((value(target) - i64::from(here.value()) - 3) as i16),
            };
            Operands::Memory(MemoryOperand { mode, indexed: second == "X", field })
        }
    };
    Instruction::new(opcode, operands).unwrap_or_else(|| panic!("{operation} {operand} cannot be encoded"))
}

//! Timing files.

use sicemu_isa::Instruction;
use sicemu_machine::Timing;

#[test]
fn each_part_of_the_cost_can_be_overridden() {
    let indirect_multiply = Instruction::decode(&[0x22, 0x10, 0x00, 0x00]).unwrap();
    let cases = [
        ("", 4 + 3 + 3 + 8),
        ("instruction_byte = 2", 8 + 3 + 3 + 8),
        ("operand_byte = 0", 4 + 3 + 8),
        ("indirect = 0x10", 4 + 3 + 16 + 8),
        ("[execution]\nmul = 20\nDIV = 1", 4 + 3 + 3 + 20),
        ("[execution]\nall = 2", 4 + 3 + 3 + 2),
        ("[execution]\nMUL = 5\nall = 2", 4 + 3 + 3 + 5),
        ("operand_byte = 2\noperand_size = { MUL = 1 }", 4 + 2 + 3 + 8),
    ];
    for (text, cycles) in cases {
        assert_eq!(Timing::from_toml("t.toml", text).unwrap().cost(indirect_multiply).0, cycles, "{text}");
    }
}

#[test]
fn mistakes_name_the_line() {
    let cases = [
        ("\nindirect 3", "this is not TOML: key with no value, expected `=`\n --> t.toml:2:10"),
        ("indirect\u{A0}= 3", "the line has U+00A0"),
        ("indirect = 1\nindriect = 2", "t.toml:2: unknown key `indriect`\n  help: did you mean indirect?"),
        ("indirect = -1", "t.toml:1: expected a whole number from 0 to 10000"),
        ("indirect = '3'", "without quotes"),
        ("clock_hz = 0", "t.toml:1: expected a whole number from 1"),
        ("execution = 3", "t.toml:1: expected a table"),
        ("[execution]\nMULT = 3", "t.toml:2: `MULT` is neither a mnemonic nor `all`"),
        ("instruction_byte = 0\n[execution]\nJ = 0", "t.toml: an instruction would cost no cycles"),
    ];
    for (text, expected) in cases {
        let error = Timing::from_toml("t.toml", text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

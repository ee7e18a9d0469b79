//! Encoding, decoding and the float format.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use sicemu_isa::{AddressField, DecodeError, Dialect, Float, Form, Instruction};
use sicemu_isa::{MemoryOperand, Mode, Opcode, Operands, Register};

fn instruction() -> impl Strategy<Value = Instruction> {
    let register = || select(&Register::ALL[..]);
    let field = prop_oneof![
        (0..0x8000u16).prop_map(AddressField::Sic),
        (0..0x1000u16).prop_map(AddressField::Direct),
        (-2048..2048i16).prop_map(AddressField::PcRelative),
        (0..0x1000u16).prop_map(AddressField::BaseRelative),
        (0..0x10_0000u32).prop_map(AddressField::Extended),
    ];
    let mode = select(&[Mode::Simple, Mode::Immediate, Mode::Indirect][..]);
    let parts = (select(&Opcode::ALL[..]), register(), register(), 0..16u8, mode, any::<bool>(), field);
    parts.prop_filter_map("illegal addressing", |(opcode, first, second, number, mode, indexed, field)| {
        let operands = match opcode.form() {
            Form::Bare => Operands::Bare,
            Form::Register => Operands::Register(first),
            Form::Registers => Operands::Registers(first, second),
            Form::Shift => Operands::Shift(first, number + 1),
            Form::Number => Operands::Number(number),
            Form::Memory => Operands::Memory(MemoryOperand { mode, indexed, field }),
        };
        Instruction::new(opcode, operands)
    })
}

fn float(bits: u64) -> Float {
    Float::from_bytes(bits.to_be_bytes()[2..].try_into().unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8192, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn decode_inverts_encode(instruction in instruction()) {
        let bytes = instruction.encode();
        prop_assert_eq!(bytes.len(), instruction.length());
        prop_assert_eq!(Instruction::decode(&bytes), Ok(instruction));
        prop_assert_eq!(Instruction::decode(&bytes[..bytes.len() - 1]), Err(DecodeError::Truncated));
    }

    #[test]
    fn encode_inverts_decode_but_for_an_unused_half_byte(mut bytes: [u8; 4]) {
        if let Ok(instruction) = Instruction::decode(&bytes) {
            if matches!(instruction.opcode().form(), Form::Register | Form::Number) {
                bytes[1] &= 0xF0;
            }
            prop_assert_eq!(instruction.encode(), &bytes[..instruction.length()]);
        }
    }

    #[test]
    fn a_normalised_float_survives_a_double(
        sign in 0..2u64,
        exponent in prop_oneof![0..4u64, 0..2048u64, 2044..2048u64],
        fraction in 1u64 << 35..1 << 36,
    ) {
        let original = float(sign << 47 | exponent << 36 | fraction);
        prop_assert_eq!(Float::from_value(original.value(Dialect::Beck), Dialect::Beck), Some(original));
    }

    #[test]
    fn floats_are_cut_toward_zero(value in -1e300..1e300f64) {
        let cut = Float::from_value(value, Dialect::Beck).unwrap().value(Dialect::Beck);
        prop_assert!((0.0..2f64.powi(-35)).contains(&((value - cut) / value)));
    }
}

#[test]
fn known_encodings() {
    let cases: [(&[u8], &str); 12] = [
        (&[0x03, 0x20, 0x0A], "LDA 00100D"),
        (&[0x01, 0x0F, 0xFF], "LDA #4095"),
        (&[0x69, 0x2F, 0xFD], "LDB #001000"),
        (&[0x57, 0xC0, 0x03], "STCH (B)+003,X"),
        (&[0x3E, 0x00, 0x30], "J @000030"),
        (&[0x4B, 0x1A, 0xBC, 0xDE], "+JSUB 0ABCDE"),
        (&[0x50, 0xFF, 0xFF], "LDCH 007FFF,X"),
        (&[0x4F, 0x00, 0x00], "RSUB"),
        (&[0xAC, 0x95], "RMO SW,T"),
        (&[0xA4, 0x4F], "SHIFTL S,16"),
        (&[0xB0, 0x70], "SVC 7"),
        (&[0xC4], "FIX"),
    ];
    for (bytes, text) in cases {
        assert_eq!(Instruction::decode(bytes).unwrap().display_at(sicemu_isa::Address::new(0x1000)), text);
    }
}

#[test]
fn illegal_encodings() {
    let cases = [
        ([0xFC, 0x00], DecodeError::UnknownOpcode(0xFC)),
        ([0x91, 0x00], DecodeError::UnknownOpcode(0x91)),
        ([0x90, 0x07], DecodeError::UnknownRegister(7)),
        ([0xB4, 0xA0], DecodeError::UnknownRegister(10)),
        ([0x03, 0x60], DecodeError::BaseAndPcRelative),
        ([0x03, 0x30], DecodeError::ExtendedAndRelative),
        ([0x03, 0x50], DecodeError::ExtendedAndRelative),
        ([0x01, 0x80], DecodeError::ImmediateAndIndexed),
    ];
    for ([first, second], error) in cases {
        assert_eq!(Instruction::decode(&[first, second, 0, 0]), Err(error));
    }
}

#[test]
fn known_floats() {
    let beck = |value| Float::from_value(value, Dialect::Beck);
    assert_eq!(beck(1.0), Some(float(0x4018_0000_0000)));
    assert_eq!(beck(-6.0), Some(float(0xC03C_0000_0000)));
    assert_eq!(beck(1.0 / 3.0), Some(float(0x3FFA_AAAA_AAAA)));
    assert_eq!(beck(-0.0), Some(float(0)));
    assert_eq!(beck(-f64::MIN_POSITIVE / 16.0), Some(float(0)));
    assert_eq!(beck(2f64.powi(1023)), None);
    assert_eq!(float(0x4041_0000_0000).value(Dialect::Beck), 1.0);
    assert_eq!(Float::from_value(1.0, Dialect::SicTools), Some(float(0x3FF0_0000_0000)));
}

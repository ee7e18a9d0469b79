//! Makes random loops that use every instruction and addressing mode, and that store into themselves.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_isa::{Access, Address, AddressField, Form, Instruction, MemoryOperand, Mode, Opcode, Operands};
use sicemu_isa::{Register, Word};

const CODE_POINTERS: usize = 4;
const DATA_POINTERS: usize = 4;
const NUMBERS: usize = 8;
const FLOATS: usize = 6;
const FLOAT_BYTES: usize = 6;
pub(crate) const DATA_BYTES: usize = (CODE_POINTERS + DATA_POINTERS + NUMBERS) * Word::BYTES + FLOATS * FLOAT_BYTES;

/// What an operand is to be.
#[derive(Clone, Copy, Debug)]
enum Aim {
    /// Whatever suits the instruction.
    Usual,
    /// This byte of some instruction.
    Code(usize),
    /// The instruction so many places on.
    Ahead(isize),
    /// Any byte of the data.
    Askew,
    Small,
}

/// An instruction before it has an address.
#[derive(Clone, Copy, Debug)]
struct Sketch {
    opcode: Opcode,
    registers: (Register, Register),
    mode: Mode,
    indexed: bool,
    format: u8,
    /// Chooses a target, a count or a constant.
    choice: usize,
    aim: Aim,
}

/// A tame loop rarely faults or patches itself, so it runs for long.
fn sketch(is_tame: bool) -> impl Strategy<Value = Sketch> {
    use Opcode::*;
    let wild = if is_tame { 1 } else { 12 };
    let is_rare = |opcode: &Opcode| {
        matches!(opcode, SIO | HIO | TIO | LPS | STI | SSK | SVC | RSUB)
            || is_tame && matches!(opcode, J | JSUB | JEQ | JLT | JGT | DIVR | LDX | LDB | TIX | TIXR)
    };
    let usual: Vec<_> = Opcode::ALL.into_iter().filter(|opcode| !is_rare(opcode)).collect();
    let opcode = prop_oneof![
        120 => select(usual),
        40 => select(&[LDA, STA, STCH, ADD, COMP, LDF, STF][..]),
        2 * wild => select(&[TIX, TIXR, JEQ, JLT, JGT, DIVR][..]),
        wild / 3 + 1 => Just(RSUB),
    ];
    let tame = [Register::A, Register::A, Register::L, Register::S, Register::T];
    let register = || prop_oneof![100 => select(tame.to_vec()), 8 * wild => select(&Register::ALL[..6]), wild / 2 + 1 => select(&Register::ALL[..])];
    let mode = prop_oneof![6 => Just(Mode::Simple), 2 => Just(Mode::Immediate), 1 => Just(Mode::Indirect)];
    let aim = prop_oneof![
        60 => Just(Aim::Usual),
        wild => Just(Aim::Code(2)),
        wild / 2 + 1 => (0..4usize).prop_map(Aim::Code),
        2 => Just(Aim::Askew),
    ];
    (opcode, (register(), register()), mode, prop::bool::weighted(0.1), 0..8u8, 0..1000usize, aim).prop_map(
        |(opcode, registers, mode, indexed, format, choice, aim)| Sketch {
            opcode,
            registers,
            mode,
            indexed,
            format,
            choice,
            aim,
        },
    )
}

/// One instruction, or a few that go together.
fn phrase(is_tame: bool) -> impl Strategy<Value = Vec<Sketch>> {
    use Opcode::*;
    let plain = |opcode, aim, like: Sketch| Sketch { opcode, aim, mode: Mode::Simple, indexed: false, ..like };
    let jump = move |opcode, places, like| Sketch { format: 7, ..plain(opcode, Aim::Ahead(places), like) };
    let small = move |opcode, like| Sketch { mode: Mode::Immediate, format: 3, ..plain(opcode, Aim::Small, like) };
    (vec(sketch(is_tame), 4), 0..32, select(&[RD, WD][..]), select(&[JEQ, JLT, JGT][..])).prop_map(
        move |(sketches, kind, transfer, test)| {
            let [one, two, three, four] = sketches[..] else { unreachable!() };
            let (poll, transfer) = (Sketch { opcode: TD, ..one }, Sketch { opcode: transfer, ..one });
            let counter = |opcode| plain(opcode, Aim::Usual, one);
            match kind {
                0 => vec![poll, plain(JEQ, Aim::Usual, two), transfer],
                1 => vec![poll, jump(JEQ, -1, two), transfer],
                2 => vec![poll, jump(JLT, 2, two), jump(J, -2, two), transfer],
                3 | 4 => vec![Sketch { opcode: COMP, ..one }, jump(test, 3, one), two, three],
                // The sign of a random number decides whether the load and the store are skipped.
                5 | 6 => {
                    let random = [LDA, MUL, ADD].map(counter).into_iter().chain([small(ADD, two), counter(STA)]);
                    let skipped = [plain(LDS, Aim::Usual, three), plain(STA, Aim::Usual, four), small(SUB, two)];
                    random.chain([small(COMP, two), jump(test, 4, one)]).chain(skipped).collect()
                }
                7 => vec![jump(JSUB, 3, one), jump(JSUB, 2, one), jump(J, 3, one), two, plain(RSUB, Aim::Usual, one)],
                8 => vec![small(LDX, one), Sketch { indexed: true, ..two }, small(TIX, three), jump(JLT, -2, one)],
                9 => vec![small(LDB, one), Sketch { format: 2, choice: two.choice / 3 * 3, ..two }],
                _ => vec![one],
            }
        },
    )
}

impl Sketch {
    /// `starts` are the addresses of all instructions, and `data` is the address after the last.
    fn build(&self, index: usize, starts: &[Address], data: Address) -> Instruction {
        let (first, second) = self.registers;
        let operands = match self.opcode.form() {
            Form::Bare => Operands::Bare,
            Form::Register => Operands::Register(first),
            Form::Registers => Operands::Registers(first, second),
            Form::Shift => Operands::Shift(first, (self.choice % 16) as u8 + 1),
            Form::Number => Operands::Number(0),
            Form::Memory => {
                let target = self.target(index, starts, data);
                let field = match self.format {
                    0 => AddressField::Extended(target.value()),
                    1 if self.mode == Mode::Simple => AddressField::Sic(target.value() as u16),
                    2 if self.choice.is_multiple_of(3) => AddressField::BaseRelative(target.value() as u16),
                    3 | 4 => AddressField::Direct(target.value() as u16),
                    _ => {
                        AddressField::PcRelative(target.distance_from(starts[index].after(3)).clamp(-2048, 2047) as i16)
                    }
                };
                let indexed = self.indexed && self.mode != Mode::Immediate;
                Operands::Memory(MemoryOperand { mode: self.mode, indexed, field })
            }
        };
        Instruction::new(self.opcode, operands).unwrap()
    }

    fn target(&self, index: usize, starts: &[Address], data: Address) -> Address {
        let code = starts[self.choice % starts.len()];
        let word = |first: usize, count: usize| data.after((first + self.choice % count) * Word::BYTES);
        let is_device = matches!(self.opcode, Opcode::TD | Opcode::RD | Opcode::WD);
        let floats = data.after(DATA_BYTES - FLOATS * FLOAT_BYTES);
        match (self.opcode.access(), self.mode, self.aim) {
            (_, _, Aim::Ahead(places)) => starts[index.saturating_add_signed(places) % starts.len()],
            (_, _, Aim::Small) => Address::new(self.choice as u32 % 12),
            (_, Mode::Immediate, _) if is_device => Address::new(self.choice as u32 % 4),
            (Access::Write(_), Mode::Simple, Aim::Code(byte)) => code.after(byte),
            (Access::Jump, Mode::Indirect, _) => word(0, CODE_POINTERS),
            (Access::Jump, ..) => code,
            (_, _, Aim::Askew) => data.after(self.choice % DATA_BYTES),
            (_, Mode::Indirect, _) => word(CODE_POINTERS, DATA_POINTERS),
            // The high byte of a pointer is device 00.
            _ if is_device => word(0, CODE_POINTERS),
            (Access::Read(6) | Access::Write(6), ..) => floats.after(self.choice % FLOATS * FLOAT_BYTES),
            _ => word(CODE_POINTERS + DATA_POINTERS, NUMBERS),
        }
    }
}

/// Mostly of a modest size, and otherwise at the edges of one format or the other.
fn float() -> impl Strategy<Value = Vec<u8>> {
    let exponent =
        prop_oneof![12 => 0x3F8..0x408u64, 1 => 0..4u64, 1 => 0x7FC..0x800u64, 1 => select(&[0x200, 0x600][..])];
    let bits = (any::<bool>(), exponent, prop::bool::weighted(0.97), 0..1u64 << 35).prop_map(
        |(sign, exponent, is_normalised, fraction)| {
            u64::from(sign) << 47 | exponent << 36 | u64::from(is_normalised) << 35 | fraction
        },
    );
    prop_oneof![15 => bits, 1 => select(&[0, 0, 1 << 47][..])].prop_map(|bits| bits.to_be_bytes()[2..].to_vec())
}

/// The loop, and then [`DATA_BYTES`] of pointers, words and floats.
pub(crate) fn looping_program(origin: Address, is_tame: bool) -> impl Strategy<Value = Vec<u8>> {
    let number = prop_oneof![3 => any::<u32>(), 2 => 0..9u32, 1 => select(&[0x7F_FFFF, 0x80_0000, 0xFF_FFFF][..])];
    let data = (vec(0..1000usize, CODE_POINTERS + DATA_POINTERS), vec(number, NUMBERS), vec(float(), FLOATS));
    (vec(phrase(is_tame), 1..24), data).prop_map(move |(phrases, (pointers, numbers, floats))| {
        let mut sketches = phrases.concat();
        let aim = Aim::Ahead(-(sketches.len() as isize));
        sketches.push(Sketch { opcode: Opcode::J, mode: Mode::Simple, indexed: false, format: 7, aim, ..sketches[0] });
        let (mut starts, mut data) = (Vec::new(), origin);
        for sketch in &sketches {
            starts.push(data);
            data = data.after(sketch.build(0, &[data], data).length());
        }
        let code = sketches.iter().enumerate().flat_map(|(index, sketch)| sketch.build(index, &starts, data).encode());
        let pointers = pointers.iter().enumerate().map(|(index, choice)| match index < CODE_POINTERS {
            true => starts[choice % starts.len()],
            false => data.after((CODE_POINTERS + DATA_POINTERS + choice % (2 * NUMBERS)) * Word::BYTES),
        });
        let words = pointers.map(Word::from).chain(numbers.into_iter().map(Word::new));
        code.chain(words.flat_map(Word::to_bytes)).chain(floats.concat()).collect()
    })
}

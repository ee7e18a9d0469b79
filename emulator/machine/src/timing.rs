//! The cycle model: an instruction costs its length, the operand bytes that it moves,
//! an indirection if it has one, and its execution time.

use std::num::NonZeroU64;
use std::ops::RangeInclusive;

use sicemu_isa::{Access, Diagnostic, Form, Instruction, Mode, Opcode, Place, toml_text};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Cycles;

/// Keeps the cost of a whole block within the engines' 32-bit countdown.
const COSTS: RangeInclusive<u64> = 0..=10_000;
/// For what can repeat with no instruction between, and so must let time pass.
const NONZERO_COSTS: RangeInclusive<u64> = 1..=10_000;
const OPERAND_SIZES: RangeInclusive<u64> = 0..=30;
const CLOCK_RATES: RangeInclusive<u64> = 1..=1_000_000_000_000;
const NOMINAL_CLOCK: NonZeroU64 = NonZeroU64::new(1_000_000).unwrap();
const KEYS: [&str; 9] = [
    "clock_hz",
    "instruction_byte",
    "operand_byte",
    "indirect",
    "interrupt",
    "channel_command",
    "timer_unit",
    "execution",
    "operand_size",
];

type PerOpcode = [u64; Opcode::ALL.len()];

/// What instructions cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timing {
    clock_hz: NonZeroU64,
    instruction_byte: u64,
    operand_byte: u64,
    indirect: u64,
    pub(crate) interrupt: Cycles,
    pub(crate) channel_command: Cycles,
    pub(crate) timer_unit: Cycles,
    execution: PerOpcode,
    operand_size: PerOpcode,
}

impl Default for Timing {
    fn default() -> Timing {
        Timing {
            clock_hz: NOMINAL_CLOCK,
            instruction_byte: 1,
            operand_byte: 1,
            indirect: 3,
            interrupt: Cycles(36),
            channel_command: Cycles(6),
            timer_unit: Cycles(1000),
            execution: Opcode::ALL.map(|opcode| opcode.execution_time().into()),
            operand_size: Opcode::ALL.map(|opcode| match opcode.access() {
                Access::Read(bytes) | Access::Write(bytes) => bytes.into(),
                Access::None | Access::Jump | Access::Locate => 0,
            }),
        }
    }
}

impl Timing {
    /// The default with the overrides in `text`, which is TOML from the file called `file`.
    pub fn from_toml(file: &str, text: &str) -> Result<Timing, Diagnostic> {
        let source = Source { file, text };
        toml_text::check_size(file, text)?;
        let table = DeTable::parse(text).map_err(|error| {
            toml_text::syntax_error(file, text, error.message(), error.span(), "write lines such as `indirect = 3`")
        })?;
        let mut timing = Timing::default();
        for (key, value) in table.get_ref() {
            match key.get_ref().as_ref() {
                "clock_hz" => timing.clock_hz = source.number(value, CLOCK_RATES)?.try_into().unwrap_or(NOMINAL_CLOCK),
                "instruction_byte" => timing.instruction_byte = source.number(value, COSTS)?,
                "operand_byte" => timing.operand_byte = source.number(value, COSTS)?,
                "indirect" => timing.indirect = source.number(value, COSTS)?,
                "interrupt" => timing.interrupt = Cycles(source.number(value, NONZERO_COSTS)?),
                "channel_command" => timing.channel_command = Cycles(source.number(value, COSTS)?),
                "timer_unit" => timing.timer_unit = Cycles(source.number(value, NONZERO_COSTS)?),
                "execution" => source.per_opcode(value, COSTS, &mut timing.execution)?,
                "operand_size" => source.per_opcode(value, OPERAND_SIZES, &mut timing.operand_size)?,
                unknown => {
                    let error =
                        Diagnostic::error(format!("unknown key `{unknown}`")).at(source.place(key.span().start));
                    return Err(error.suggest(unknown, KEYS).detail("keys", KEYS.join(", ")));
                }
            }
        }
        if timing.cheapest() == Cycles(0) {
            let error = Diagnostic::error("an instruction would cost no cycles, so time could stand still");
            return Err(error.at(file).help("make instruction_byte, or every execution time, at least 1"));
        }
        Ok(timing)
    }

    /// The nominal clock rate, which turns cycles into simulated seconds.
    pub fn clock_hz(&self) -> NonZeroU64 {
        self.clock_hz
    }

    /// Every number that a run's cycles depend on. Recordings hold a checksum of them, in this order.
    pub(crate) fn costs(&self) -> impl Iterator<Item = u64> {
        let Timing { instruction_byte, operand_byte, indirect, interrupt, channel_command, timer_unit, .. } = *self;
        let general = [instruction_byte, operand_byte, indirect, interrupt.0, channel_command.0, timer_unit.0];
        general.into_iter().chain(self.execution).chain(self.operand_size)
    }

    /// What `instruction` costs, apart from any stall on a device.
    #[inline]
    pub fn cost(&self, instruction: Instruction) -> Cycles {
        let opcode = instruction.opcode();
        let moving = self.operand_size[opcode as usize] * self.operand_byte;
        let operand = match instruction.memory_operand().map(|operand| operand.mode) {
            Some(Mode::Immediate) if matches!(opcode.access(), Access::Read(_)) => 0,
            Some(Mode::Indirect) => moving + self.indirect,
            _ => moving,
        };
        Cycles(instruction.length() as u64 * self.instruction_byte + operand + self.execution[opcode as usize])
    }

    /// What the JEQ of a polling loop costs, in format 3.
    pub(crate) fn polling_jump(&self) -> Cycles {
        Cycles(3 * self.instruction_byte + self.execution[Opcode::JEQ as usize])
    }

    /// No instruction costs less than this.
    pub(crate) fn cheapest(&self) -> Cycles {
        let least = |opcode: Opcode| {
            let length = match opcode.form() {
                Form::Bare => 1,
                Form::Memory => 3,
                _ => 2,
            };
            Cycles(length * self.instruction_byte + self.execution[opcode as usize])
        };
        Opcode::ALL.map(least).into_iter().min().unwrap_or_default()
    }
}

struct Source<'a> {
    file: &'a str,
    text: &'a str,
}

impl Source<'_> {
    fn place(&self, offset: usize) -> Place {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Place { file: self.file.into(), line }
    }

    fn number(&self, value: &Spanned<DeValue>, allowed: RangeInclusive<u64>) -> Result<u64, Diagnostic> {
        let integer = value.get_ref().as_integer();
        let number = integer.and_then(|integer| u64::from_str_radix(integer.as_str(), integer.radix()).ok());
        number.filter(|number| allowed.contains(number)).ok_or_else(|| {
            let quotes = if value.get_ref().is_str() { ", without quotes" } else { "" };
            Diagnostic::error(format!("expected a whole number from {} to {}{quotes}", allowed.start(), allowed.end()))
                .at(self.place(value.span().start))
        })
    }

    /// A table with mnemonics as keys, and `all` for those that it does not name.
    fn per_opcode(
        &self,
        value: &Spanned<DeValue>,
        allowed: RangeInclusive<u64>,
        numbers: &mut PerOpcode,
    ) -> Result<(), Diagnostic> {
        let table = value.get_ref().as_table().ok_or_else(|| {
            let error = Diagnostic::error("expected a table").at(self.place(value.span().start));
            error.help("put the key in [brackets], with lines such as `MUL = 8` below it")
        })?;
        if let Some(all) = table.get("all") {
            numbers.fill(self.number(all, allowed.clone())?);
        }
        for (key, value) in table.iter().filter(|(key, _)| key.get_ref() != "all") {
            let name = key.get_ref();
            let opcode = Opcode::from_mnemonic(name).ok_or_else(|| {
                Diagnostic::error(format!("`{name}` is neither a mnemonic nor `all`"))
                    .at(self.place(key.span().start))
                    .suggest(name, Opcode::ALL.map(Opcode::mnemonic))
            })?;
            numbers[opcode as usize] = self.number(value, allowed.clone())?;
        }
        Ok(())
    }
}

//! One `[[case]]`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use sicemu_isa::{Diagnostic, Register};
use sicemu_machine::{CacheConfig, Cycles, Limits, Timing};

use super::devices::{self, ByCode};
use super::document::Item;
use super::setting::Setting;
use super::{Build, Comparison, Device, Orders, Stretch, values};
use crate::Ending;

/// Those that only a case has.
pub(super) const KEYS: [&str; 9] =
    ["name", "input", "set", "output", "registers", "memory", "stop", "cycles", "instructions"];

/// A run of a program, and what must come of it.
pub struct Case {
    /// `case N` if the suite gives none.
    pub name: String,
    /// What passing it is worth.
    pub points: f64,
    pub(crate) build: Build,
    pub(crate) timing: Option<Arc<(PathBuf, Timing)>>,
    pub(crate) cache: CacheConfig,
    /// A program that needs just so much still passes.
    pub(crate) budget: Limits,
    pub(crate) devices: Vec<Device>,
    /// Stored before the run.
    pub(crate) presets: Vec<Stretch>,
    pub(crate) comparison: Comparison,
    /// By how much a float may be off.
    pub(crate) tolerance: f64,
    pub(crate) expected: Expected,
}

/// Apart from the devices' output.
#[derive(Default)]
pub(crate) struct Expected {
    pub(crate) ending: Option<Ending>,
    pub(crate) registers: Vec<(Register, Vec<u8>)>,
    pub(crate) memory: Vec<Stretch>,
    pub(crate) cycles: Option<Cycles>,
    pub(crate) instructions: Option<u64>,
}

impl Case {
    pub(super) fn read<'a>(
        table: &Item<'a>,
        number: usize,
        top: &Setting<'a>,
        orders: &Orders,
    ) -> Result<Case, Diagnostic> {
        let (entries, mut setting) = (table.entries("[[case]], with its keys below it")?, top.clone());
        let (own, shared): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| KEYS.contains(&entry.key()));
        shared.into_iter().try_for_each(|entry| setting.read(entry, &KEYS))?;
        setting.obey(orders);

        let dialect = setting.build.dialect;
        let stretches = |entry: &Item, example| -> Result<Vec<_>, _> {
            entry.entries(example)?.iter().map(|entry| Stretch::read(entry, dialect)).collect()
        };
        let (mut name, mut presets, mut expected) = (format!("case {number}"), Vec::new(), Expected::default());
        let (mut inputs, mut outputs) = (ByCode::new(), ByCode::new());
        for entry in own {
            match entry.key() {
                "name" => name = Some(entry.text()?).filter(|text| !text.trim().is_empty()).map_or(name, str::to_owned),
                "input" => inputs = devices::by_code(entry, "input = { F1 = \"hello\\n\" }")?,
                "output" => outputs = devices::by_code(entry, "output = { 05 = \"hello\\n\" }")?,
                "set" => presets = stretches(entry, "set = { COUNT = 5 }")?,
                "memory" => expected.memory = stretches(entry, "memory = { SUM = 42 }")?,
                "registers" => {
                    let registers = entry.entries("registers = { A = \"00002A\" }")?;
                    expected.registers =
                        registers.iter().map(|entry| values::register(entry, dialect)).collect::<Result<_, _>>()?;
                }
                "stop" => expected.ending = Some(entry.choice(&Ending::ALL.map(|ending| (ending.name(), ending)))?),
                "cycles" => expected.cycles = Some(Cycles(entry.count()?)),
                _ => expected.instructions = Some(entry.count()?),
            }
        }
        if outputs.is_empty() && expected.is_nothing() {
            return Err(table
                .error(format!("the case `{name}` has no expectation"))
                .help("add output, registers or memory; if halting is all that counts, add stop = \"halt\""));
        }
        let devices = devices::gather([&setting.devices, &inputs, &outputs], orders)?;
        let Setting { build, timing, cache, budget, comparison, tolerance, points, .. } = setting;
        let case = Case {
            name,
            points: points.unwrap_or(1.0),
            build,
            timing,
            cache,
            budget,
            devices,
            presets,
            comparison,
            tolerance,
            expected,
        };
        case.check_outputs(&outputs).map(|()| case)
    }

    pub(crate) fn timeout(&self) -> Duration {
        self.budget.timeout.unwrap_or(Duration::from_secs(60))
    }

    /// Refuses an expectation that no output could miss.
    fn check_outputs(&self, outputs: &ByCode) -> Result<(), Diagnostic> {
        for (device, bytes) in self.devices.iter().filter_map(|device| Some((device, device.output.as_ref()?))) {
            let is_partial = self.comparison == Comparison::Contains;
            if let Some(item) = outputs.get(&device.code).filter(|_| is_partial)
                && bytes.load()?.is_empty()
            {
                return Err(item.error("any output would do, since only a part is compared").help("give some bytes"));
            }
        }
        Ok(())
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        let of_devices = self.devices.iter().flat_map(|device| device.input.iter().chain(&device.output));
        let of_memory = self.presets.iter().chain(&self.expected.memory).map(|stretch| &stretch.bytes);
        let timing = self.timing.as_deref().map(|(path, _)| path);
        let others = self
            .build
            .program
            .iter()
            .chain(&*self.build.caller)
            .chain(&*self.build.linked)
            .chain(timing)
            .map(PathBuf::as_path);
        of_devices.chain(of_memory).filter_map(values::Bytes::file).chain(others)
    }
}

impl Expected {
    fn is_nothing(&self) -> bool {
        let Expected { ending, registers, memory, cycles, instructions } = self;
        ending.is_none() && registers.is_empty() && memory.is_empty() && cycles.is_none() && instructions.is_none()
    }
}

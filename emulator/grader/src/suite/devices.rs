//! A case's devices. Whatever the suite says, none of them reaches the host.

use std::collections::{BTreeMap, BTreeSet};

use sicemu_driver_api::{Kind, Prologue, Target};
use sicemu_drivers::{Contents, MemoryFile};
use sicemu_isa::Diagnostic;
use sicemu_machine::{DeviceCode, DeviceSpec};

use super::document::Item;
use super::{Bytes, Orders};

const PLAIN: &str = "file:";
const STANDARD_INPUT: DeviceCode = DeviceCode(0);
const STANDARD_OUTPUTS: [DeviceCode; 2] = [DeviceCode(1), DeviceCode(2)];

pub(super) type ByCode<'a> = BTreeMap<DeviceCode, Item<'a>>;

pub(crate) struct Device {
    pub(crate) code: DeviceCode,
    /// As after the `=` of `--dev`.
    spec: String,
    pub(crate) input: Option<Bytes>,
    /// What is expected.
    pub(crate) output: Option<Bytes>,
}

impl Device {
    /// With the place where its output gathers.
    pub(crate) fn attach(&self, orders: &Orders) -> Result<(DeviceSpec, MemoryFile), Diagnostic> {
        let (input, written) = (self.input.as_ref().map(Bytes::load).transpose()?, MemoryFile::default());
        // What the case says nothing about goes both ways, and so does any driver but a plain file.
        let is_free = input.is_none() && self.output.is_none() || !self.spec.starts_with(PLAIN);
        let may_be_read = !STANDARD_OUTPUTS.contains(&self.code) || !self.spec.starts_with(PLAIN);
        let contents = Contents {
            input: input.or((is_free && may_be_read).then(Default::default)),
            output: (is_free || self.output.is_some()).then(|| written.clone()),
        };
        self.parse(&contents, orders).map(|spec| (spec, written))
    }

    pub(crate) fn driver(&self) -> &str {
        self.spec.split(':').next().unwrap_or_default()
    }

    fn parse(&self, contents: &Contents, orders: &Orders) -> Result<DeviceSpec, Diagnostic> {
        let mut drivers = sicemu_drivers::in_memory(contents);
        drivers.extend(orders.drivers.iter().filter(|driver| !reaches_host(driver.prologue())).cloned());
        DeviceSpec::parse_unplaced(&format!("{}={}", self.code, self.spec), &drivers)
    }

    /// `item` is its entry in `devices`.
    fn check(&self, item: &Item, orders: &Orders) -> Result<(), Diagnostic> {
        let (name, code) = (self.driver(), self.code);
        let contents = Contents { input: None, output: None };
        let has_contents = sicemu_drivers::in_memory(&contents).iter().any(|driver| driver.prologue().name == name);
        if !has_contents
            && orders.drivers.iter().any(|driver| driver.prologue().name == name && reaches_host(driver.prologue()))
        {
            return Err(item
                .error(format!("a suite cannot attach {name}, which reaches beyond the emulator"))
                .help(format!("whoever runs the suite can, with --dev {code}={name}:...")));
        }
        self.parse(&contents, orders).map_err(|error| {
            item.mark(error.detail("note", "a device of a suite has no path: its bytes are in `input` and `output`"))
        })?;
        if !has_contents && (self.input.is_some() || self.output.is_some()) {
            return Err(item
                .error(format!("device {code} has `input` or `output`, which {name} does not take"))
                .help("file, printer, tty, tape and disk do"));
        }
        Ok(())
    }
}

fn reaches_host(prologue: &Prologue) -> bool {
    prologue.kind != Kind::Module && (prologue.target != Target::None || prologue.is_live)
}

pub(super) fn by_code<'a>(table: &Item<'a>, example: &str) -> Result<ByCode<'a>, Diagnostic> {
    let mut items = ByCode::new();
    for entry in table.entries(example)? {
        let code = DeviceCode::parse(entry.key()).ok_or_else(|| {
            entry.key_error(format!("`{}` is not a device code", entry.key())).help(format!("write {example}"))
        })?;
        if items.insert(code, entry.clone()).is_some() {
            return Err(entry.key_error(format!("device {code} is given twice")).help("remove one"));
        }
    }
    Ok(items)
}

/// From a case's `devices`, `input` and `output`. Those that the runner has attached are left out.
pub(super) fn gather([specs, inputs, outputs]: [&ByCode; 3], orders: &Orders) -> Result<Vec<Device>, Diagnostic> {
    let named = specs.keys().chain(inputs.keys()).chain(outputs.keys()).copied();
    let mut codes: BTreeSet<_> = named.chain([STANDARD_INPUT]).chain(STANDARD_OUTPUTS).collect();
    for code in orders.devices.iter().map(DeviceSpec::code) {
        if let Some(item) = inputs.get(&code).or(outputs.get(&code)) {
            return Err(item.key_error(format!("device {code} is attached with --dev too")).help("remove one"));
        }
        codes.remove(&code);
    }
    let device = |code| {
        let spec = match specs.get(&code).map(Item::text).transpose()?.unwrap_or_default() {
            text if text.split_once(':').is_some_and(|(name, _)| Prologue::is_driver_name(name)) => text.to_owned(),
            name if orders.drivers.iter().any(|driver| driver.prologue().name == name) => format!("{name}:"),
            options => format!("{PLAIN}{options}"),
        };
        let [input, output] = [inputs, outputs].map(|items| items.get(&code).map(Bytes::read).transpose());
        let mut device = Device { code, spec, input: input?, output: output? };
        specs.get(&code).map_or(Ok(()), |item| device.check(item, orders))?;
        // As in a plain run, a program that takes standard input for an output is stopped.
        if code == STANDARD_INPUT && device.output.is_none() {
            device.input.get_or_insert(Bytes::Given([].into()));
        }
        Ok(device)
    };
    codes.into_iter().map(device).collect()
}

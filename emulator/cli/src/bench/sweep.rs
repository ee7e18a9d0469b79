//! `--sweep`: one setting, and the values that it takes.

use clap::ValueEnum;
use sicemu_isa::Diagnostic;
use sicemu_machine::{Config, DeviceCode};

use crate::arguments::{PolicyName, SchedulerName};
use crate::values;

const MAX_VALUES: usize = 200;
/// A range without a step has this many steps.
const STEPS: u64 = 10;
const CACHE_SETTINGS: [&str; 3] = ["cache-buffers", "cache-policy", "disk-scheduler"];

#[derive(Clone)]
pub(super) struct Sweep {
    pub(super) name: String,
    pub(super) values: Vec<String>,
}

impl Sweep {
    pub(super) fn parse(text: &str) -> Result<Sweep, String> {
        let parts = text.split_once('=').filter(|(name, values)| !name.is_empty() && !values.is_empty());
        let (name, list) =
            parts.ok_or("expected a name and its values, as in latency=0..1000 or cache-policy=lru,fifo")?;
        let mut values = Vec::new();
        for item in list.split(',').map(str::trim) {
            match item.split_once("..") {
                Some((first, rest)) => values.extend(range(first, rest)?.iter().map(u64::to_string)),
                // Device options take no `k` or `M`, and some are in hex, so a plain number stays as it is written.
                None if item.ends_with(['k', 'K', 'M', 'G']) => {
                    values.push(values::count(item).map_or(item.to_owned(), |count| count.to_string()));
                }
                None if item.is_empty() => return Err("a value is missing; remove the extra comma".to_owned()),
                None => values.push(item.to_owned()),
            }
            if values.len() > MAX_VALUES {
                return Err(format!("that is more than {MAX_VALUES} values; take larger steps"));
            }
        }
        Ok(Sweep { name: name.trim().trim_start_matches("--").to_owned(), values })
    }

    pub(super) fn apply(&self, value: &str, config: &mut Config) -> Result<(), Diagnostic> {
        self.set(value, config).map_err(|error| error.at(format_args!("--sweep {}={value}", self.name)))
    }

    fn set(&self, value: &str, config: &mut Config) -> Result<(), Diagnostic> {
        match self.name.as_str() {
            "cache-buffers" => config.cache.buffers = values::buffers(value).map_err(Diagnostic::error)?,
            "cache-policy" => config.cache.policy = choice::<PolicyName>(value)?.into(),
            "disk-scheduler" => config.cache.scheduler = choice::<SchedulerName>(value)?.into(),
            name => {
                let of_one = name.split_once('.').and_then(|(code, key)| Some((Some(DeviceCode::parse(code)?), key)));
                let (code, key) = of_one.unwrap_or((None, name));
                let mut is_known = false;
                for device in config.devices.iter_mut().filter(|device| code.is_none_or(|code| code == device.code())) {
                    is_known |= device.set_option(key, value)?;
                }
                return is_known.then_some(()).ok_or_else(|| unknown_option(code, key, config));
            }
        }
        Ok(())
    }
}

fn unknown_option(code: Option<DeviceCode>, key: &str, config: &Config) -> Diagnostic {
    let devices: Vec<_> =
        config.devices.iter().filter(|device| code.is_none_or(|code| code == device.code())).collect();
    if devices.is_empty() {
        let error = Diagnostic::error(
            code.map_or("no device is attached".to_owned(), |code| format!("device {code} is not attached")),
        );
        let example = code.map_or("F1".to_owned(), |code| code.to_string());
        return error
            .suggest(key, CACHE_SETTINGS)
            .help(format!("a sweep changes the devices of --dev, as in --dev {example}=in.txt"));
    }
    let prologues = devices.iter().map(|device| device.driver().prologue());
    let options = prologues.flat_map(|own| own.options.iter().cloned().chain(sicemu_machine::common_options(own.kind)));
    let mut names: Vec<_> =
        options.map(|option| option.name).filter(|&name| name != "push").chain(CACHE_SETTINGS).collect();
    names.sort_unstable();
    names.dedup();
    let owner = code.map_or("no attached device has".to_owned(), |code| format!("device {code} does not have"));
    Diagnostic::error(format!("{owner} the option `{key}`"))
        .suggest(key, names.iter().copied())
        .detail("settings", names.join(", "))
}

fn choice<T: ValueEnum>(value: &str) -> Result<T, Diagnostic> {
    T::from_str(value, true).map_err(|_| {
        let names = T::value_variants().iter().flat_map(T::to_possible_value).map(|name| name.get_name().to_owned());
        Diagnostic::error(format!("`{value}` is not one of {}", names.collect::<Vec<_>>().join(", ")))
    })
}

/// `FIRST..LAST`, with `:STEP` or `:xFACTOR` if there is one. It always has both ends.
fn range(first: &str, rest: &str) -> Result<Vec<u64>, String> {
    let (last, step) = rest.split_once(':').map_or((rest, None), |(last, step)| (last, Some(step)));
    let (first, last) = (values::count(first)?, values::count(last)?);
    let length = last.checked_sub(first).ok_or("the range runs backwards; put the lower end first")?;
    let (factor, step) = match step.map(|step| (step.strip_prefix(['x', '*']), step)) {
        None => (1, length.div_ceil(STEPS).max(1)),
        Some((Some(factor), _)) => (values::count(factor)?, 0),
        Some((None, step)) => (1, values::count(step)?),
    };
    if step == 0 && factor < 2 {
        return Err("the step must be at least 1, and a factor at least x2".to_owned());
    }
    let values = std::iter::successors(Some(first), |value| Some(value.checked_mul(factor)?.checked_add(step)?.max(1)));
    Ok(values.take_while(|&value| value < last).take(MAX_VALUES).chain([last]).collect())
}

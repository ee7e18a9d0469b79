//! Breakpoints, watchpoints and catchpoints. Each keeps the user's words, from which it is made again after a reload.

use std::fmt;

use sicemu_isa::{Address, Diagnostic, Place};
use sicemu_machine::{DeviceCode, InterruptClass};

use crate::expression::{Expression, Scope, Target};

pub(crate) const CATCHES: [&str; 5] = ["device", "read", "write", "channel", "interrupt"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Number(pub(crate) u32);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The use of a register or of memory that counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    Change,
    Write,
    Read,
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Break,
    Watch(Usage),
    Catch,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Kind::Break => "Breakpoint",
            Kind::Watch(Usage::Read) => "Read watchpoint",
            Kind::Watch(Usage::Any) => "Access watchpoint",
            Kind::Watch(_) => "Watchpoint",
            Kind::Catch => "Catchpoint",
        })
    }
}

/// `None` in a field means any.
#[derive(Clone)]
pub(crate) enum Trigger {
    Code(Vec<Address>),
    Data(Target, Usage),
    Transfer { device: Option<DeviceCode>, is_read: Option<bool> },
    ChannelEnd(Option<u8>),
    Interrupt(Option<InterruptClass>),
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) number: Number,
    pub(crate) trigger: Trigger,
    pub(crate) condition: Option<Expression>,
}

#[derive(Clone)]
pub(crate) struct Point {
    pub(crate) number: Number,
    pub(crate) kind: Kind,
    pub(crate) place: String,
    /// Set if the place is a line, which moves when its file is edited.
    pub(crate) line: Option<Place>,
    pub(crate) condition: Option<String>,
    /// `None` while the words mean nothing in the program.
    pub(crate) rule: Option<Rule>,
    /// Names are looked up in the control section that has this.
    pub(crate) near: Address,
    pub(crate) is_enabled: bool,
    pub(crate) is_temporary: bool,
    pub(crate) hits: u64,
}

impl Point {
    /// Works out what its words mean now.
    pub(crate) fn bind(&mut self, scope: Scope) -> Result<(), Diagnostic> {
        self.rule = None;
        let mut scope = Scope { near: self.near, ..scope };
        let trigger = match self.kind {
            Kind::Break => {
                let found = scope.code(&self.place)?;
                scope.near = found.addresses.first().copied().unwrap_or(scope.near);
                self.check_code(scope)?;
                self.place = found.line.as_ref().map_or(self.place.clone(), Place::to_string);
                self.line = found.line;
                Trigger::Code(found.addresses)
            }
            Kind::Watch(usage) => match scope.target(&self.place)? {
                Target::Register(register) if usage != Usage::Change => {
                    let error = Diagnostic::error("reads can be watched only in memory");
                    return Err(error.help(format!("use `watch {register}`, or #{register} for a label of that name")));
                }
                target => Trigger::Data(target, usage),
            },
            Kind::Catch => catch(&self.place)?,
        };
        self.rule = Some(Rule { number: self.number, trigger, condition: None });
        self.bind_condition(scope).inspect_err(|_| self.rule = None)
    }

    pub(crate) fn bind_condition(&mut self, scope: Scope) -> Result<(), Diagnostic> {
        let scope = Scope { near: self.addresses().first().copied().unwrap_or(self.near), ..scope };
        let condition = self.condition.as_deref().map(|text| scope.parse(text)).transpose()?;
        self.rule = self.rule.take().map(|rule| Rule { condition, ..rule });
        Ok(())
    }

    pub(crate) fn addresses(&self) -> &[Address] {
        match &self.rule {
            Some(Rule { trigger: Trigger::Code(addresses), .. }) => addresses,
            _ => &[],
        }
    }

    /// A breakpoint on data, or inside an instruction, would never be reached.
    fn check_code(&self, Scope { debuggee, near: address, .. }: Scope) -> Result<(), Diagnostic> {
        let (map, place) = (debuggee.program().source_map(), &self.place);
        let problem = match (map.is_data(address), map.extent_at(address)) {
            _ if place.starts_with('*') => return Ok(()),
            (Some(true), _) => {
                Diagnostic::error(format!("{place} is data")).help(format!("`watch {place}` stops when it changes"))
            }
            (_, Some(bytes)) if bytes.start != address => {
                Diagnostic::error(format!("{place} is inside the instruction at {}", bytes.start))
            }
            _ => return Ok(()),
        };
        Err(problem.help(format!("if the program does jump there, write *{address}")))
    }
}

fn catch(text: &str) -> Result<Trigger, Diagnostic> {
    let (what, which) =
        text.split_once(char::is_whitespace).map_or((text, None), |(what, which)| (what, Some(which.trim())));
    let wrong = |expected: &str| Diagnostic::error(format!("expected {expected}, not `{}`", which.unwrap_or_default()));
    let device =
        || which.map(|code| DeviceCode::parse(code).ok_or_else(|| wrong("a device's code, such as F1"))).transpose();
    Ok(match crate::choice::choose(what, CATCHES.map(|name| (name, name)))? {
        "device" => Trigger::Transfer { device: device()?, is_read: None },
        "read" => Trigger::Transfer { device: device()?, is_read: Some(true) },
        "write" => Trigger::Transfer { device: device()?, is_read: Some(false) },
        "channel" => {
            let number = |digit| u8::from_str_radix(digit, 16).ok().filter(|&number| number < 16);
            Trigger::ChannelEnd(
                which.map(|digit| number(digit).ok_or_else(|| wrong("a channel from 0 to F"))).transpose()?,
            )
        }
        _ => {
            let classes = InterruptClass::ALL.map(|class| (class.name(), class));
            Trigger::Interrupt(which.map(|name| crate::choice::choose(name, classes)).transpose()?)
        }
    })
}

#[derive(Default)]
pub(crate) struct Points {
    pub(crate) all: Vec<Point>,
    last: Number,
}

impl Points {
    /// `text` is a place, and perhaps `if` and a condition. It uses up no number until it is added.
    pub(crate) fn draft(&self, kind: Kind, text: &str, scope: Scope) -> Result<Point, Diagnostic> {
        let is_word = |index: &usize| {
            text[..*index].chars().next_back().is_none_or(char::is_whitespace)
                && !text[index + 2..].starts_with(char::is_alphanumeric)
        };
        let split = text.to_ascii_lowercase().match_indices("if").map(|(index, _)| index).filter(is_word).last();
        let split = split.filter(|&index| !text[index + 2..].trim().is_empty() || index > 0);
        let (place, condition) = split.map_or((text, None), |index| (&text[..index], Some(text[index + 2..].trim())));
        let place = match place.trim() {
            "" if kind == Kind::Break => here(scope),
            place => place.to_owned(),
        };
        let mut point = Point {
            number: Number(self.last.0 + 1),
            kind,
            place,
            line: None,
            condition: condition.map(str::to_owned),
            rule: None,
            near: scope.near,
            is_enabled: true,
            is_temporary: false,
            hits: 0,
        };
        point.bind(scope).map(|()| point)
    }

    pub(crate) fn add(&mut self, point: Point) {
        self.last = point.number;
        self.all.push(point);
    }

    /// Those that `text` lists, or all if it is empty.
    pub(crate) fn choose(&self, text: &str) -> Result<Vec<Number>, Diagnostic> {
        let mut chosen = Vec::new();
        for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
            let (first, last) = word.split_once('-').unwrap_or((word, word));
            let range = first.parse().ok().zip(last.parse().ok()).map(|(first, last)| first..=last);
            let found = self.numbers().filter(|number| range.as_ref().is_some_and(|range| range.contains(&number.0)));
            let before = chosen.len();
            chosen.extend(found);
            if chosen.len() == before {
                return Err(Diagnostic::error(format!("there is no breakpoint number {word}"))
                    .help("`info breakpoints` lists them"));
            }
        }
        Ok(if text.is_empty() { self.numbers().collect() } else { chosen })
    }

    fn numbers(&self) -> impl Iterator<Item = Number> {
        self.all.iter().map(|point| point.number)
    }

    pub(crate) fn rules(&self) -> Vec<Rule> {
        self.all.iter().filter(|point| point.is_enabled).filter_map(|point| point.rule.clone()).collect()
    }
}

/// By its line if that means the same, so that it moves with the line.
fn here(scope: Scope) -> String {
    let line =
        scope.debuggee.program().source_map().line_at(scope.near).map(|line| line.outermost().place().to_string());
    let is_same = |line: &String| scope.code(line).is_ok_and(|found| found.addresses == [scope.near]);
    line.filter(is_same).unwrap_or_else(|| format!("*{}", scope.near))
}

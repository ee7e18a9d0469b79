//! The linking loader: control sections in, one program at its final addresses out.

mod relocate;
mod symbols;

use std::ops::Range;
use std::sync::OnceLock;

use sicemu_isa::object::{Modification, Section, Text};
use sicemu_isa::{Address, Diagnostic, Image, Model, Place};
use sicemu_macrolib::{CodeMap, ObjectModule, SourceMap};

use symbols::Symbols;

/// A section, and where it has been put.
struct Placed<'a> {
    section: &'a Section,
    source_map: &'a SourceMap,
    start: Address,
}

impl Placed<'_> {
    /// How far it is from where it was assembled.
    fn moved_by(&self) -> i64 {
        self.start.distance_from(self.section.start)
    }

    fn relocated(&self, address: Address) -> Address {
        address.offset(self.moved_by())
    }
}

/// A linked program, ready to load.
#[derive(Clone, Debug)]
pub struct Program {
    name: String,
    place: Place,
    extent: Range<Address>,
    entry: Address,
    image: Image,
    /// What would have to change if the whole program moved.
    modifications: Vec<Modification>,
    /// Section names and external symbols. A later one wins over an earlier one at the same address.
    labels: Vec<(Address, String)>,
    /// The T record behind each stretch of bytes.
    records: Vec<(Range<Address>, Place)>,
    source_map: SourceMap,
    warnings: Vec<Diagnostic>,
    code_map: OnceLock<CodeMap>,
}

impl Program {
    /// Places the first section at `load_at`, or else at its own start, and the others after it.
    ///
    /// It takes an object file's sections, an assembly's modules, or both as modules. The entry point is that of
    /// the first section that has one.
    pub fn link(
        modules: impl IntoIterator<Item = impl Into<ObjectModule>>,
        load_at: Option<Address>,
    ) -> Result<Program, Diagnostic> {
        let modules: Vec<ObjectModule> = modules.into_iter().map(Into::into).collect();
        let first = &modules.first().ok_or_else(|| Diagnostic::error("there is no section to load"))?.section;
        let start = load_at.unwrap_or(first.start);
        let placed = place(&modules, start)?;
        let symbols = Symbols::collect(&placed)?;
        let entry = placed.iter().find_map(|placed| Some(placed.relocated(placed.section.entry?)));
        let mut program = Program {
            name: first.name.clone(),
            place: first.place.clone(),
            extent: start..placed.last().map_or(start, |last| last.start.after(last.section.length)),
            entry: entry.unwrap_or(start),
            image: Image::default(),
            modifications: Vec::new(),
            labels: symbols.labels(),
            records: Vec::new(),
            source_map: SourceMap::default(),
            code_map: OnceLock::new(),
            warnings: symbols.check_references(&placed)?,
        };
        program.warnings.extend(doubt_about_entry(&modules));
        for placed in &placed {
            program.load(placed)?;
            program.source_map.add(placed.source_map, placed.moved_by());
        }
        for placed in &placed {
            program.modifications.extend(relocate::apply(placed, &symbols, &mut program.image)?);
            program.warnings.extend(relocate::warn_if_absolute(placed));
        }
        Ok(program)
    }

    fn load(&mut self, placed: &Placed) -> Result<(), Diagnostic> {
        for Text { address, bytes, line } in &placed.section.texts {
            let place = placed.section.place_of(*line);
            let start = placed.relocated(*address);
            if start.index() + bytes.len() > Model::Xe.memory_size() {
                let error = Diagnostic::error(format!("the T record at {address} would be loaded outside memory"));
                return Err(error.at(place).help("load the program at another address"));
            }
            self.image.write(start, bytes);
            self.records.push((start..start.after(bytes.len()), place));
        }
        Ok(())
    }

    /// What the linker found doubtful.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The source behind each address, for the sections that were assembled rather than read from object files.
    pub fn source_map(&self) -> &SourceMap {
        &self.source_map
    }

    /// The whole program as one section that needs no other, and that can still be relocated.
    pub fn to_section(&self) -> Section {
        let mut section = Section::default();
        (section.name, section.entry) = (self.name.clone(), Some(self.entry));
        (section.start, section.length) =
            (self.extent.start, self.extent.end.distance_from(self.extent.start) as usize);
        section.texts =
            self.image.runs().into_iter().map(|(address, bytes)| Text { address, bytes, line: 0 }).collect();
        section.modifications.clone_from(&self.modifications);
        section
    }

    /// Has these bytes loaded over whatever was there.
    #[doc(hidden)]
    pub fn patch(&mut self, address: Address, bytes: &[u8]) {
        self.image.write(address, bytes);
    }

    pub(crate) fn entry(&self) -> Address {
        self.entry
    }

    #[doc(hidden)]
    pub fn extent(&self) -> Range<Address> {
        self.extent.clone()
    }

    pub(crate) fn image(&self) -> &Image {
        &self.image
    }

    /// The place of the first H record.
    pub(crate) fn place(&self) -> &Place {
        &self.place
    }

    /// Made on first use, since most runs never need it.
    #[doc(hidden)]
    pub fn code_map(&self) -> &CodeMap {
        self.code_map.get_or_init(|| self.code_map_with(&[]))
    }

    /// `roots` are known to be instructions, as the entry point is.
    pub(crate) fn code_map_with(&self, roots: &[Address]) -> CodeMap {
        CodeMap::new(&self.image, self.extent(), &[&[self.entry], roots].concat(), &self.source_map)
    }

    /// Section names and external symbols.
    #[doc(hidden)]
    pub fn external_labels(&self) -> &[(Address, String)] {
        &self.labels
    }

    /// The nearest label, section name or external symbol, and any distance from it in hex: `MAIN+6`.
    pub fn label_at(&self, address: Address) -> Option<String> {
        let before = self.labels.iter().filter(|(place, _)| *place <= address && self.extent.contains(&address));
        let before = before.map(|(place, name)| (name.as_str(), *place)).chain(self.source_map.label_before(address));
        before.max_by_key(|&(_, place)| place).map(|(name, place)| match address.distance_from(place) {
            0 => name.to_owned(),
            distance => format!("{name}+{distance:X}"),
        })
    }

    /// The address, with its label and its source line or record if it has them: `001006 (MAIN+6, main.obj:2)`.
    pub(crate) fn describe(&self, address: Address) -> String {
        let record =
            || self.records.iter().rfind(|(bytes, _)| bytes.contains(&address)).map(|(_, place)| place.clone());
        let line = self.source_map.line_at(address).map(|line| line.outermost().place()).or_else(record);
        match self.label_at(address).into_iter().chain(line.map(|line| line.to_string())).collect::<Vec<_>>().join(", ")
        {
            notes if notes.is_empty() => address.to_string(),
            notes => format!("{address} ({notes})"),
        }
    }
}

/// Many assemblers put an address in every E record, but in a source it is there on purpose.
fn doubt_about_entry(modules: &[ObjectModule]) -> Option<Diagnostic> {
    let mut with_entry = modules.iter().filter(|module| module.section.entry.is_some());
    let first = &with_entry.next()?.section.place;
    let other = with_entry.find(|module| !module.source_map.is_empty())?;
    let warning =
        Diagnostic::warning(format!("the program starts in the section at {first}, not where this one's END says"));
    Some(warning.at(&other.section.place).help("give only the main program's END an operand, or name that file first"))
}

fn place(modules: &[ObjectModule], mut start: Address) -> Result<Vec<Placed<'_>>, Diagnostic> {
    let memory_size = Model::Xe.memory_size();
    let mut placed = Vec::new();
    for ObjectModule { section, source_map, .. } in modules {
        if start.index() + section.length > memory_size {
            let message = format!("the section's {} bytes do not fit in memory at {start}", section.length);
            let help = format!("memory ends at {:06X}; load the program lower, or reserve less", memory_size - 1);
            return Err(Diagnostic::error(message).at(&section.place).help(help));
        }
        placed.push(Placed { section, source_map, start });
        start = start.after(section.length);
    }
    Ok(placed)
}

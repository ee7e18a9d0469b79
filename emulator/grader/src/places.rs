//! Finds the places in memory that a case names.

use sicemu_isa::{Address, Diagnostic, Register, text};
use sicemu_machine::Program;

use crate::loading::Loaded;
use crate::suite::Stretch;

impl Loaded {
    /// Where `length` bytes at the stretch's label or address start.
    pub(crate) fn locate(&self, stretch: &Stretch, length: usize, memory_size: usize) -> Result<Address, Diagnostic> {
        let place = &stretch.place;
        let start = stretch.address.or_else(|| self.label(place)).ok_or_else(|| self.no_label(place))?;
        if start.index() + length > memory_size {
            return Err(Diagnostic::error(format!("the {length} bytes at {place} would pass the end of memory")));
        }
        Ok(start)
    }

    /// Stores what the case sets, in a copy of the program.
    pub(crate) fn preset(
        &self,
        stretch: &Stretch,
        bytes: &[u8],
        copy: &mut Program,
        memory_size: usize,
    ) -> Result<(), Diagnostic> {
        let start = self.locate(stretch, bytes.len(), memory_size)?;
        let is_data = |offset| self.program.source_map().is_data(start.after(offset));
        if is_data(0) == Some(true) && (0..bytes.len()).any(|offset| is_data(offset) == Some(false)) {
            let message =
                format!("the case stores {} bytes at {}, which would run into the code", bytes.len(), stretch.place);
            return Err(Diagnostic::error(message).help("reserve more there"));
        }
        copy.patch(start, bytes);
        Ok(())
    }

    /// The caller's comes first, and then one in the same letter case. EQU may name a fixed address too.
    fn label(&self, name: &str) -> Option<Address> {
        let alike = self.labels().filter(|(own, _)| own.eq_ignore_ascii_case(name));
        let label = alike.min_by_key(|(own, address)| (!self.caller.contains(address), *own != name));
        label.map(|(_, address)| address).or_else(|| {
            let (_, value) = self.program.source_map().constants().find(|(own, _)| own.eq_ignore_ascii_case(name))?;
            u32::try_from(value).ok().map(Address::new)
        })
    }

    fn labels(&self) -> impl Iterator<Item = (&str, Address)> {
        let external = self.program.external_labels().iter().map(|(address, name)| (&**name, *address));
        self.program.source_map().labels().chain(external)
    }

    fn no_label(&self, name: &str) -> Diagnostic {
        let error = Diagnostic::error(format!("the program has no label {name}"));
        let error = match () {
            _ if Register::from_name(name).is_some() => error.help("`set` and `memory` are not for registers"),
            _ if text::address(name).is_ok() => error.help(format!("for the address, the suite should say 0{name}")),
            _ => error,
        };
        match self.program.source_map().is_empty() {
            true => error.help("an object file has only the labels that EXTDEF names; hand in the source"),
            false => error.suggest(name, self.labels().map(|(name, _)| name)),
        }
    }
}

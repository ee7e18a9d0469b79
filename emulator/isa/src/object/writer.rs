//! Writes a section's records as the book prints them.

use std::fmt;

use super::fields::COLUMNS;
use super::{Section, Text, names, reader};
use crate::Hex;

const DEFINITIONS_PER_RECORD: usize = 6;
const REFERENCES_PER_RECORD: usize = 12;

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header = format!("{:COLUMNS$}{}{:06X}", self.name, self.start, self.length);
        // In `H_A_B_C` the name would pass for three fields.
        writeln!(f, "H{}{header}", reader::separator_in(&header).map_or("", |_| " "))?;
        for definitions in self.definitions.chunks(DEFINITIONS_PER_RECORD) {
            let gap = gap_for(definitions.iter().map(|definition| &definition.name));
            f.write_str("D")?;
            for definition in definitions {
                let offset = definition.address.offset(-i64::from(self.start.value()));
                write!(f, "{gap}{:COLUMNS$}{gap}{offset}", definition.name)?;
            }
            writeln!(f)?;
        }
        for references in self.references.chunks(REFERENCES_PER_RECORD) {
            let gap = gap_for(references.iter().map(|reference| &reference.name));
            let names: String =
                references.iter().map(|reference| format!("{gap}{:COLUMNS$}", reference.name)).collect();
            writeln!(f, "R{}", names.trim_end())?;
        }
        for text in &self.texts {
            for (index, bytes) in text.bytes.chunks(Text::USUAL_BYTES).enumerate() {
                writeln!(f, "T{}{:02X}{}", text.address.after(index * Text::USUAL_BYTES), bytes.len(), Hex(bytes))?;
            }
        }
        for modification in &self.modifications {
            write!(f, "M{}{:02X}", modification.field.address, modification.field.width as u8)?;
            match (modification.subtract, &modification.symbol) {
                (false, None) => writeln!(f)?,
                (false, Some(name)) => writeln!(f, "+{name}")?,
                // The section's own name would pass for another's number.
                (true, None) if names::reference_number(&self.name).is_some() => writeln!(f, "-")?,
                (true, name) => writeln!(f, "-{}", name.as_ref().unwrap_or(&self.name))?,
            }
        }
        match self.entry {
            Some(entry) => writeln!(f, "E{entry}"),
            None => writeln!(f, "E"),
        }
    }
}

/// Names too long for their columns need spaces between the fields to be read back for certain.
fn gap_for<'a>(mut names: impl Iterator<Item = &'a String>) -> &'static str {
    if names.any(|name| name.len() > COLUMNS) { " " } else { "" }
}

//! Turns object code back into source that assembles to the same bytes.

mod labels;
mod layout;
mod operands;

use std::collections::BTreeSet;
use std::fmt::Write;

use sicemu_isa::object::Section;
use sicemu_isa::{Address, Hex};

use labels::Labels;
use layout::{Item, Layout};
use operands::Spelling;

/// The source of `sections`, with each statement's address and bytes in a comment.
pub fn disassemble(sections: &[Section]) -> String {
    let layouts: Vec<Layout> = sections.iter().map(Layout::new).collect();
    let is_plain_sic = layouts.iter().all(Layout::is_plain_sic);
    let mut source = Source { text: String::new(), base: None, is_plain_sic };
    if is_plain_sic {
        source.text.push_str(". Plain SIC: assemble it with --sic.\n");
    }
    let mut entry = None;
    for (index, layout) in layouts.iter().enumerate() {
        let labels = Labels::new(layout);
        source.section(layout, &labels, index == 0);
        entry = entry.or(layout.section.entry.map(|address| labels.expression(address)));
    }
    source.statement("", "END", &entry.unwrap_or_default(), "");
    source.text
}

struct Source {
    text: String,
    /// What the last BASE statement promised.
    base: Option<Address>,
    is_plain_sic: bool,
}

impl Source {
    fn statement(&mut self, label: &str, operation: &str, operand: &str, comment: &str) {
        // Names come from the object file, and its reader refuses control characters in them.
        let mut line = format!("{label:8} {operation:7} {operand:22}");
        if !comment.is_empty() {
            let _ = write!(line, " . {comment}");
        }
        self.text.push_str(line.trim_end());
        self.text.push('\n');
    }

    fn section(&mut self, layout: &Layout, labels: &Labels, is_first: bool) {
        let section = layout.section;
        self.text.push_str(if is_first { "" } else { "\n" });
        if is_first || section.start != Address::default() || section.name.is_empty() {
            self.statement(&section.name, "START", &operands::hex_number(section.start.value()), "");
        } else {
            self.statement(&section.name, "CSECT", "", "");
        }
        self.base = None;
        self.symbol_list("EXTDEF", section.definitions.iter().map(|definition| definition.name.as_str()).collect());
        let used = section.modifications.iter().filter_map(|modification| modification.symbol.as_deref());
        let own: BTreeSet<&str> = section.definitions.iter().map(|definition| definition.name.as_str()).collect();
        self.symbol_list("EXTREF", used.filter(|name| !own.contains(name)).collect());
        if layout.lowest != section.start {
            self.statement("", "ORG", &operands::hex_number(layout.lowest.value()), "");
        }
        for (address, item) in layout.items(&labels.addresses()) {
            self.item(layout, labels, address, item);
        }
        if let Some(label) = labels.at(section.extent().end) {
            self.statement(label, "EQU", "*", "");
        }
        for definition in &section.definitions {
            if labels.at(definition.address) != Some(&definition.name) && definition.name != section.name {
                self.statement(&definition.name, "EQU", &labels.expression(definition.address), "");
            }
        }
    }

    fn symbol_list(&mut self, directive: &str, mut names: Vec<&str>) {
        names.sort_unstable();
        names.dedup();
        for names in names.chunks(6) {
            self.statement("", directive, &names.join(","), "");
        }
    }

    fn item(&mut self, layout: &Layout, labels: &Labels, address: Address, item: Item) {
        let label = labels.at(address).unwrap_or_default();
        let bytes = match item {
            Item::Reserved(_) => Vec::new(),
            _ => layout.image.read(address, item.length()),
        };
        let comment = format!("{address}  {}", Hex(&bytes));
        let as_hex = format!("X'{}'", Hex(&bytes));
        match item {
            Item::Reserved(length) => self.statement(label, "RESB", &length.to_string(), &comment),
            Item::Word => self.statement(label, "WORD", &operands::word(layout, labels, address), &comment),
            Item::Text(_) => {
                self.statement(label, "BYTE", &format!("C'{}'", String::from_utf8_lossy(&bytes)), &comment)
            }
            Item::Bytes(_) => self.statement(label, "BYTE", &as_hex, &address.to_string()),
            Item::Code(statement) => {
                let instruction = statement.instruction;
                let spelling = operands::instruction(layout, labels, address, statement, self.is_plain_sic);
                let Some(Spelling { target, base }) = spelling.filter(|_| instruction.encode() == bytes) else {
                    // No statement assembles to exactly these bytes.
                    return self.statement(
                        label,
                        "BYTE",
                        &as_hex,
                        &format!("{address}  {}", instruction.display_at(address)),
                    );
                };
                if let Some(base) = base.filter(|&base| base != self.base) {
                    match base {
                        Some(base) => self.statement("", "BASE", &labels.expression(base), ""),
                        None => self.statement("", "NOBASE", "", ""),
                    }
                    self.base = base;
                }
                self.statement(label, &instruction.operation_text(), &instruction.operand_text(&target), &comment);
            }
        }
    }
}

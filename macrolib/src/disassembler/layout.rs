//! Cuts a section into statements: instructions, words, text, other bytes and reserved space.

use std::collections::BTreeMap;

use sicemu_isa::object::{Field, Modification, Section, Width};
use sicemu_isa::{Address, AddressField, Image, Model, Word};

use crate::{CodeMap, SourceMap, Statement};

const BYTES_PER_STATEMENT: usize = 9;
const CHARACTERS_PER_STATEMENT: usize = 18;
const SHORTEST_TEXT: usize = 3;

/// One statement's worth of a section. The numbers are lengths in bytes.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Code(Statement),
    Word,
    Text(usize),
    Bytes(usize),
    Reserved(usize),
}

impl Item {
    pub(super) fn length(self) -> usize {
        match self {
            Item::Code(statement) => statement.instruction.length(),
            Item::Word => Word::BYTES,
            Item::Text(length) | Item::Bytes(length) | Item::Reserved(length) => length,
        }
    }
}

pub(super) struct Layout<'a> {
    pub(super) section: &'a Section,
    pub(super) image: Image,
    pub(super) code: CodeMap,
    /// The section's start, unless a T record lies before it.
    pub(super) lowest: Address,
    pub(super) modifications: BTreeMap<Field, Vec<&'a Modification>>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(section: &'a Section) -> Self {
        let image = section.image();
        let mut modifications = BTreeMap::<_, Vec<_>>::new();
        for modification in &section.modifications {
            modifications.entry(modification.field).or_default().push(modification);
        }
        let unlinked = section.modifications.iter().filter(|m| m.symbol.is_some()).map(|m| m.field.address).collect();
        // An M record for an address field gives away an instruction that no jump leads to.
        let marked = modifications.keys().filter_map(|&Field { address, width }| {
            let start = address.offset(-1);
            let has_field = matches!(
                (image.decode(start).ok()?.memory_operand()?.field, width),
                (AddressField::Extended(_), Width::Extended)
                    | (AddressField::Direct(_), Width::Direct)
                    | (AddressField::Sic(_), Width::Sic)
            );
            has_field.then_some(start)
        });
        let entries: Vec<Address> = section.entry.into_iter().chain(marked).collect();
        let code = CodeMap::survey(&image, section.extent(), &entries, &SourceMap::default(), &unlinked);
        let lowest = section.lowest_address();
        Layout { section, image, code, lowest, modifications }
    }

    pub(super) fn is_plain_sic(&self) -> bool {
        let mut statements = self.code.statements().peekable();
        let fits = self.section.extent().end.index() <= Model::Sic.memory_size();
        fits && statements.peek().is_some() && statements.all(|(_, statement)| statement.instruction.is_plain_sic())
    }

    /// The start of the instruction or relocated word that has a byte at `address`; these cannot be split.
    pub(super) fn start_of_unit(&self, address: Address) -> Option<Address> {
        let mut starts = (0..Word::BYTES).map(|back| address.offset(-(back as i64)));
        self.code.start_of_instruction(address).or_else(|| starts.find(|&start| self.is_relocated_word(start)))
    }

    fn is_relocated_word(&self, address: Address) -> bool {
        let is_marked = |start: Address| self.modifications.contains_key(&Field { address: start, width: Width::Word });
        let is_plain_data = |at: Address| self.image.get(at).is_some() && self.code.start_of_instruction(at).is_none();
        is_marked(address)
            && (0..Word::BYTES).all(|offset| is_plain_data(address.after(offset)))
            && (1..Word::BYTES).all(|offset| !is_marked(address.after(offset)))
    }

    /// The section from end to end. A new item starts at each of `labels`, which are in order.
    pub(super) fn items(&self, labels: &[Address]) -> Vec<(Address, Item)> {
        let end = self.section.extent().end;
        let run_starts: Vec<Address> = self.image.runs().into_iter().map(|(start, _)| start).collect();
        let mut items = Vec::new();
        let mut address = self.lowest;
        while address < end {
            let room_before = |stops: &[Address]| {
                let stop = stops.get(stops.partition_point(|&stop| stop <= address)).map_or(end, |&stop| stop.min(end));
                stop.distance_from(address) as usize
            };
            let item = match self.code.statement_at(address) {
                Some(statement) => Item::Code(statement),
                None if self.is_relocated_word(address) => Item::Word,
                None if self.image.get(address).is_some() => self.data(address, room_before(labels)),
                None => Item::Reserved(room_before(labels).min(room_before(&run_starts))),
            };
            items.push((address, item));
            address = address.after(item.length());
        }
        items
    }

    fn data(&self, address: Address, room: usize) -> Item {
        let mut bytes = self.image.read(address, room.min(CHARACTERS_PER_STATEMENT));
        let free = (1..bytes.len()).find(|&offset| self.start_of_unit(address.after(offset)).is_some());
        bytes.truncate(free.unwrap_or(bytes.len()));
        let is_quotable = |byte: &&u8| (b' '..=b'~').contains(byte) && !b"'\\".contains(byte);
        let text_at = |offset: usize| bytes[offset..].iter().take_while(is_quotable).count();
        let operand_bytes = self.code.data_at(address).map(|usage| usize::from(usage.bytes));
        let holds_small_words =
            bytes.len().is_multiple_of(Word::BYTES) && bytes.chunks(Word::BYTES).all(|word| word[0] == 0);
        match operand_bytes {
            _ if text_at(0) >= SHORTEST_TEXT => Item::Text(text_at(0)),
            Some(Word::BYTES) if bytes.len() >= Word::BYTES => Item::Word,
            None if holds_small_words => Item::Word,
            _ => {
                let before_text = (1..bytes.len()).find(|&offset| text_at(offset) >= SHORTEST_TEXT);
                Item::Bytes(before_text.unwrap_or(bytes.len()).min(BYTES_PER_STATEMENT))
            }
        }
    }
}

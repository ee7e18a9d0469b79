//! Names for the addresses that a section's statements refer to.

use std::collections::BTreeMap;

use sicemu_isa::Address;

use super::layout::Layout;
use super::operands;

pub(super) struct Labels(BTreeMap<Address, String>);

impl Labels {
    pub(super) fn new(layout: &Layout) -> Labels {
        let section = layout.section;
        let is_inside = |address: &Address| (layout.lowest..=section.extent().end).contains(address);
        let mut names = BTreeMap::new();
        let defined = section.definitions.iter().map(|definition| definition.address);
        let wanted = operands::named_addresses(layout).chain(section.entry).chain(defined).filter(is_inside);
        for address in wanted.chain([layout.lowest]) {
            let address = layout.start_of_unit(address).unwrap_or(address);
            names.insert(address, format!("L{:04X}", address.value()));
        }
        for definition in section.definitions.iter().rev().filter(|definition| definition.name != section.name) {
            names.entry(definition.address).and_modify(|name| name.clone_from(&definition.name));
        }
        Labels(names)
    }

    pub(super) fn at(&self, address: Address) -> Option<&str> {
        self.0.get(&address).map(String::as_str)
    }

    pub(super) fn addresses(&self) -> Vec<Address> {
        self.0.keys().copied().collect()
    }

    /// A relative expression for any address: the nearest label, and the distance from it.
    pub(super) fn expression(&self, address: Address) -> String {
        match self.0.range(..=address).next_back().or(self.0.first_key_value()) {
            Some((&place, name)) if place == address => name.clone(),
            Some((&place, name)) => format!("{name}{:+}", address.distance_from(place)),
            None => operands::hex_number(address.value()),
        }
    }
}

//! Parses the records that list names, D and R, where a name may run straight into the next field.

use std::collections::BTreeSet;

use super::fields::{self, COLUMNS, Fields};
use super::{ADDRESS_SPACE, Section};
use crate::{Address, Diagnostic};

type Pairs<'a> = Vec<(&'a str, u32)>;

/// The names and addresses of a D record. Of several readings, one whose addresses suit `section` wins.
pub(super) fn definitions(body: &str, section: &Section) -> Result<Vec<(String, Address)>, Diagnostic> {
    let body = body.trim_end();
    let reading = |is_likely: &dyn Fn(usize) -> bool| {
        let suits = |pairs: &Pairs| pairs.iter().all(|&(_, address)| is_likely(address as usize));
        in_columns(body)
            .filter(suits)
            .or_else(|| separated(body).filter(suits))
            .or_else(|| run_together(body, is_likely))
    };
    let is_inside = |address: usize| address.checked_sub(section.start.index()).unwrap_or(address) <= section.length;
    // A constant that EQU defines can have any value.
    let pairs =
        reading(&is_inside).or_else(|| reading(&|address| address < ADDRESS_SPACE)).or_else(|| reading(&|_| true));
    let pairs = pairs.ok_or_else(|| Diagnostic::error("cannot split the D record into names and addresses"))?;
    pairs.into_iter().map(|(name, address)| Ok((fields::name(name)?, Address::new(address)))).collect()
}

/// `LISTA 000040LENGTH000054`
fn in_columns(mut body: &str) -> Option<Pairs<'_>> {
    let mut pairs = Vec::new();
    while !body.is_empty() {
        let (name, rest) = body.split_at_checked(COLUMNS)?;
        let (digits, rest) = rest.split_at_checked(COLUMNS)?;
        let name = name.trim_end();
        if !starts_name(name) || name.contains(' ') {
            return None;
        }
        pairs.push((name, fields::hex(digits)?));
        body = rest;
    }
    Some(pairs)
}

/// `LISTA 40 BUFFEREND 1054`
fn separated(body: &str) -> Option<Pairs<'_>> {
    let mut words = body.split_whitespace();
    let mut pairs = Vec::new();
    while let Some(name) = words.next() {
        pairs.push((Some(name).filter(|name| starts_name(name))?, fields::hex(words.next()?)?));
    }
    Some(pairs)
}

/// `LISTA000040BUFFEREND001054`. Each name is the shortest after which the rest can still be read.
fn run_together<'a>(body: &'a str, is_likely: &dyn Fn(usize) -> bool) -> Option<Pairs<'a>> {
    // From the right: for a name that starts at each place, where its address is, and that address.
    let mut splits = vec![None; body.len() + 1];
    let mut nearest = None;
    let mut reads_on = vec![true; body.len() + 1];
    for (at, character) in body.char_indices().rev() {
        splits[at] = nearest.filter(|_| starts_name(&body[at..]));
        reads_on[at] = if character == ' ' { reads_on[at + 1] } else { splits[at].is_some() };
        let address = body.get(at..at + COLUMNS).and_then(fields::hex).filter(|&address| is_likely(address as usize));
        nearest = address.filter(|_| reads_on[at + COLUMNS]).map(|address| (at, address)).or(nearest);
    }
    let mut pairs = Vec::new();
    let mut rest = body.trim_start();
    while !rest.is_empty() {
        let start = body.len() - rest.len();
        let (at, address) = splits[start]?;
        pairs.push((Some(body[start..at].trim_end()).filter(|name| !name.contains(' '))?, address));
        rest = body[at + COLUMNS..].trim_start();
    }
    Some(pairs)
}

fn starts_name(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit() && c != ' ')
}

/// The reference number that an M record's symbol is, if it is one.
pub(super) fn reference_number(symbol: &str) -> Option<u32> {
    fields::hex(symbol).filter(|_| symbol.len() <= 2 && !starts_name(symbol))
}

/// The names of an R record, each with its reference number if it has one.
///
/// `used` are the names in the section's M records, which show where names of other widths end.
pub(super) fn references<'a>(body: &'a str, used: &BTreeSet<&str>) -> Result<Vec<(Option<u32>, &'a str)>, Diagnostic> {
    let is_separated = body.starts_with(' ');
    let apart = body.split_whitespace().filter_map(|word| reference_number(word.get(..2)?)).collect();
    let mut fields = Fields::new(body);
    let mut references = Vec::new();
    while !fields.rest().is_empty() {
        let number = match starts_name(fields.rest()) {
            true => None,
            false => Some(fields::number(fields.take(2), "a reference number")?),
        };
        let word = { fields }.take(fields::MAX_NAME_CHARS);
        let name = match number {
            _ if is_separated => word,
            Some(number) => before_next_number(word, number, used, &apart),
            None => first_packed_name(word, used),
        };
        if name.is_empty() {
            return Err(Diagnostic::error("a reference number has no name after it"));
        }
        references.push((number, fields.take(name.chars().count())));
    }
    Ok(references)
}

/// `LENGTH` from `LENGTH03BUFFER`. The numbers `apart` start words of their own, so here they are part of a name.
fn before_next_number<'a>(word: &'a str, number: u32, used: &BTreeSet<&str>, apart: &BTreeSet<u32>) -> &'a str {
    let starts_next = |&at: &usize| {
        let Some((digits, after)) = word.get(at..).and_then(|rest| rest.split_at_checked(2)) else { return false };
        let next = reference_number(digits).filter(|next| starts_name(after) && !apart.contains(next));
        // Some assemblers count in decimal, where 10 follows 09.
        next.is_some_and(|next| next == number + 1 || at == COLUMNS && (used.contains(digits) || next == number + 7))
    };
    &word[..(1..word.len()).find(starts_next).unwrap_or(word.len())]
}

/// `LENGTH` from `LENGTHBUFFER`: the longest name in use that fits, or else six columns.
fn first_packed_name<'a>(word: &'a str, used: &BTreeSet<&str>) -> &'a str {
    let mut prefixes = (1..=word.len()).rev().filter_map(|end| word.get(..end));
    let in_columns = Fields::new(word).take(COLUMNS);
    let ends_well = |name: &str| name.len() >= in_columns.len() || used.contains(&word[name.len()..]);
    prefixes.find(|name| used.contains(name) && ends_well(name)).unwrap_or(in_columns)
}

//! Parses the records that list names, D and R, where a name may run straight into the next field.

use std::collections::BTreeSet;

use super::fields::{self, COLUMNS, Fields};
use crate::{Address, Diagnostic};

type Pairs<'a> = Vec<(&'a str, u32)>;

/// The names and addresses of a D record.
pub(super) fn definitions(body: &str) -> Result<Vec<(String, Address)>, Diagnostic> {
    let body = body.trim_end();
    let pairs = in_columns(body).or_else(|| separated(body)).or_else(|| run_together(body));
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

/// `LISTA000040BUFFEREND001054`. Every address in memory starts with 0, and no name starts with a digit.
fn run_together(body: &str) -> Option<Pairs<'_>> {
    let mut pairs = Vec::new();
    let mut rest = body.trim_start();
    while !rest.is_empty() {
        let (at, address) = rest.match_indices('0').find_map(|(at, _)| {
            let (digits, after) = rest[at..].split_at_checked(COLUMNS)?;
            (at > 0 && !after.starts_with(|c: char| c.is_ascii_digit())).then_some((at, fields::hex(digits)?))
        })?;
        pairs.push((rest[..at].trim_end(), address));
        rest = rest[at + COLUMNS..].trim_start();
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
    let mut fields = Fields::new(body);
    let mut references = Vec::new();
    while !fields.rest().is_empty() {
        let number = match starts_name(fields.rest()) {
            true => None,
            false => Some(fields::number(fields.take(2), "a reference number")?),
        };
        let word = { fields }.take(fields::MAX_NAME_CHARS);
        let name = match number {
            Some(number) => before_next_number(word, number),
            None if is_separated => word,
            None => first_packed_name(word, used),
        };
        if name.is_empty() {
            return Err(Diagnostic::error("a reference number has no name after it"));
        }
        references.push((number, fields.take(name.chars().count())));
    }
    Ok(references)
}

/// `LENGTH` from `LENGTH03BUFFER`.
fn before_next_number(word: &str, number: u32) -> &str {
    let numbered_at = |at: usize| {
        let (digits, after) = word.get(at..)?.split_at_checked(2)?;
        reference_number(digits).filter(|_| starts_name(after))
    };
    let follows = |&at: &usize| numbered_at(at).is_some_and(|next| at == COLUMNS || next == number + 1);
    &word[..(1..word.len()).find(follows).unwrap_or(word.len())]
}

/// `LENGTH` from `LENGTHBUFFER`: the longest name in use that fits, or else six columns.
fn first_packed_name<'a>(word: &'a str, used: &BTreeSet<&str>) -> &'a str {
    let mut prefixes = (1..=word.len()).rev().filter_map(|end| word.get(..end));
    let in_columns = Fields::new(word).take(COLUMNS);
    let ends_well = |name: &str| name.len() >= in_columns.len() || used.contains(&word[name.len()..]);
    prefixes.find(|name| used.contains(name) && ends_well(name)).unwrap_or(in_columns)
}

//! Parses the records whose fields are mostly numbers: H, T, M and E.

use super::fields::{self, COLUMNS, Fields};
use super::{Field, Modification, Section, Text, Width};
use crate::{Address, Diagnostic, Word};

const MASK_DIGITS: usize = 3;
const MASK_BITS: usize = 4 * MASK_DIGITS;

/// Reads from the right, since only the name has no fixed width.
pub(super) fn header(body: &str) -> Result<Section, Diagnostic> {
    let mut fields = Fields::new(body);
    let length = fields::number(fields.take_last(COLUMNS), "the length")? as usize;
    let start = Address::new(fields::number(fields.take_last(COLUMNS), "the start address")?);
    Ok(Section { name: fields::name(fields.rest())?, start, length, ..Section::default() })
}

/// A T record, the modifications that its relocation mask stands for, and any doubt about that mask.
pub(super) fn text(body: &str, line: usize) -> Result<(Text, Vec<Modification>, Option<Diagnostic>), Diagnostic> {
    let mut fields = Fields::new(body);
    let address = fields.address("the address")?;
    let count = byte_count(&mut fields)?;
    let digits = fields.rest().chars().filter(|&c| c != ' ').map(|c| match c.to_digit(16) {
        Some(digit) => Ok(digit as u8),
        None => Err(Diagnostic::error(format!("`{c}` is not a hex digit"))),
    });
    let digits = digits.collect::<Result<Vec<u8>, _>>()?;
    let (mask, data) = match digits.len().checked_sub(2 * count) {
        Some(extra @ (0 | MASK_DIGITS)) => digits.split_at(extra),
        _ => {
            let found = match digits.len() {
                even if even % 2 == 0 => format!("{:02X} ({})", even / 2, even / 2),
                odd => format!("an odd number of hex digits ({odd})"),
            };
            return Err(Diagnostic::error(format!(
                "the T record's byte count is {count:02X} ({count}), but it holds {found}"
            )));
        }
    };
    let is_marked = |word: &usize| mask.get(word / 4).is_some_and(|digit| digit & (0b1000 >> (word % 4)) != 0);
    let modifications = (0..MASK_BITS.min(count / Word::BYTES)).filter(is_marked).map(|word| Modification {
        field: Field { address: address.after(word * Word::BYTES + 1), width: Width::Sic },
        subtract: false,
        symbol: None,
        line,
    });
    let bytes = data.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect();
    let doubt = (count / Word::BYTES..MASK_BITS).find(is_marked).map(|_| {
        Diagnostic::warning("the three digits after the count, read as a relocation mask, mark more words than follow")
            .help("if they are no mask, the byte count is wrong")
    });
    Ok((Text { address, bytes, line }, modifications.collect(), doubt))
}

/// Two digits, or a wider field of its own if the data bear that out.
fn byte_count(fields: &mut Fields) -> Result<usize, Diagnostic> {
    let mut wide = *fields;
    let wide_count = fields::hex(wide.take(usize::MAX)).map(|count| count as usize);
    match wide_count {
        Some(count) if count > 0 && 2 * count == wide.rest().chars().filter(|&c| c != ' ').count() => {
            *fields = wide;
            Ok(count)
        }
        _ => Ok(fields::number(fields.take(2), "the byte count")? as usize),
    }
}

/// The symbol is as written: it may still be a reference number or the section's own name.
pub(super) fn modification(body: &str, line: usize) -> Result<Modification, Diagnostic> {
    let (numbers, symbol) = body.split_at(body.find(['+', '-']).unwrap_or(body.len()));
    let mut fields = Fields::new(numbers);
    let address = fields.address("the address")?;
    let width = match fields::number(fields.take(2), "the count of half-bytes")? {
        3 => Width::Direct,
        4 => Width::Sic,
        5 => Width::Extended,
        6 => Width::Word,
        other => return Err(Diagnostic::error(format!("an M record changes 3 to 6 half-bytes, not {other}"))),
    };
    let name = match (fields.rest(), symbol) {
        (unsigned, "") => unsigned,
        ("", signed) => signed[1..].trim(),
        (stray, _) => return Err(Diagnostic::error(format!("unexpected `{stray}` before the sign"))),
    };
    let name = Some(fields::name(name)?).filter(|name| !name.is_empty());
    Ok(Modification { field: Field { address, width }, subtract: symbol.starts_with('-'), symbol: name, line })
}

pub(super) fn end(body: &str) -> Result<Option<Address>, Diagnostic> {
    match body.trim() {
        "" => Ok(None),
        digits => Ok(Some(Address::new(fields::number(digits, "the entry address")?))),
    }
}

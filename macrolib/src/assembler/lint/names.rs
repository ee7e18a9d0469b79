//! Warnings about symbols.

use crate::assembler::reporter::Reporter;
use crate::assembler::unit::Unit;
use crate::assembler::unknown::advice_for_foreign;
use crate::mistake::Mistake;
use crate::syntax::{Operation, Words};

/// A D record holds an address, and the loader moves it with its section.
pub(in crate::assembler) fn exports(unit: &Unit, reporter: &mut Reporter) {
    for (id, symbol) in unit.symbols.named() {
        let Some((line, value)) = symbol.exported_by.zip(unit.value_of(id)) else { continue };
        let name = symbol.name;
        if value.is_external() {
            let error = Mistake::error("", format!("{name} depends on an external symbol, so EXTDEF cannot offer it"));
            reporter.tell(line, error);
        } else if value.is_absolute() {
            let warning =
                Mistake::warning("", format!("{name} is a number, but the loader will take it for an address"));
            reporter.tell(line, warning.note("it changes if this section is moved").help("offer a WORD that holds it"));
        }
    }
}

/// A misspelt RSUB, or a JEQ without its operand, looks just like a label on a line of its own.
pub(super) fn unused_lone_labels(unit: &Unit, reporter: &mut Reporter) {
    let source = reporter.source;
    let mut is_used = vec![false; unit.symbols.len()];
    unit.uses.iter().for_each(|(symbol, _)| is_used[symbol.index()] = true);
    let unused = unit.symbols.named().filter(|(id, _)| !is_used[id.index()]).map(|(_, symbol)| symbol);
    for symbol in unused.filter(|symbol| source.fields(symbol.line).name.is_empty()) {
        let (name, words) = (symbol.name, Words::of(source.text(symbol.line)));
        // In column 1, a word in lower case is more likely the label that it seems to be.
        let is_suspect = words.is_indented || !name.contains(char::is_lowercase);
        let help = match (advice_for_foreign(name), reporter.nearest_operation(name)) {
            _ if words.has_colon => continue,
            _ if is_suspect && Operation::built_in(name).is_some() => {
                format!("as an operation, {name} needs an operand")
            }
            (Some(advice), _) if is_suspect => advice.to_owned(),
            (_, Some(near)) if words.is_indented || near == "RSUB" => format!("did you mean {near}?"),
            _ if words.is_indented => "if it is one, put a colon after it".to_owned(),
            _ => continue,
        };
        reporter.tell(
            symbol.line,
            Mistake::warning(name, format!("{name} is read as a label, but nothing uses it")).help(help),
        );
    }
}

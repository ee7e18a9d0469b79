//! The expanded program as text, which any SIC/XE assembler can read.

use crate::Options;
use crate::source::{Role, Source};
use crate::syntax::{self, Fields};

pub(super) fn text(source: &Source, options: &Options) -> String {
    let marker = options.comment_marker.as_deref().unwrap_or(".");
    let mut output = String::new();
    for line in source.lines() {
        let (text, fields) = (source.text(line), source.fields(line));
        let code = syntax::without_line_number(text);
        let is_numbered = code.len() < text.len();
        let written = source.as_written(source[line].origin);
        match source[line].role {
            Role::MacroText | Role::Hidden => continue,
            Role::Call | Role::Include if is_numbered => {
                Fields { label: &format!("{marker}{}", fields.label), ..fields }.write(&mut output);
            }
            Role::Call | Role::Include => output.extend([marker, text.strip_prefix(' ').unwrap_or(text)]),
            // In other kinds of text, a line may well start with a number of its own.
            Role::Statement if is_numbered && fields.operation.is_some() => fields.write(&mut output),
            Role::Comment if is_numbered && options.starts_comment(code) => output += code,
            _ if syntax::tidy(written) == text => output += written,
            _ => output += text,
        }
        output.push('\n');
    }
    output
}

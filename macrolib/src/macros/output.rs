//! The expanded program as text, which any SIC/XE assembler can read.

use crate::Options;
use crate::source::{Role, Source};
use crate::syntax::{self, Fields};

pub(super) fn text(source: &Source, options: &Options) -> String {
    let marker = options.comment_marker.as_deref().unwrap_or(".");
    // Unless most lines have one, a number at the start of a line is part of the text.
    let vote = |text: &str| if syntax::without_line_number(text).len() < text.len() { 1 } else { -1 };
    let texts = source.lines().filter(|&line| !source.is_generated(line)).map(|line| source.text(line));
    let has_numbers = texts.filter(|text| !syntax::is_over(text)).map(vote).sum::<i32>() > 0;
    let mut output = String::new();
    for line in source.lines() {
        let (text, fields) = (source.text(line), source.fields(line));
        let code = syntax::without_line_number(text);
        let is_numbered = has_numbers && code.len() < text.len();
        let written = source.as_written(source[line].origin);
        match source[line].role {
            Role::MacroText | Role::Hidden => continue,
            Role::Call | Role::Include if is_numbered => {
                Fields { label: &format!("{marker}{}", fields.label), ..fields }.write(&mut output);
            }
            Role::Call | Role::Include => output.extend([marker, text.strip_prefix(' ').unwrap_or(text)]),
            Role::Statement if is_numbered => fields.write(&mut output),
            Role::Comment if is_numbered => output += code,
            _ if syntax::tidy(written) == text => output += written,
            _ => output += text,
        }
        output.push('\n');
    }
    output
}

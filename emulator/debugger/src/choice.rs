//! Words that may be cut short.

use sicemu_isa::Diagnostic;

/// The first choice that starts with `word`.
pub(crate) fn choose<T, const N: usize>(word: &str, choices: [(&'static str, T); N]) -> Result<T, Diagnostic> {
    let (names, lower) = (choices.each_ref().map(|(name, _)| *name), word.to_lowercase());
    let found = choices.into_iter().find(|(name, _)| name.starts_with(&lower) && !word.is_empty());
    found.map(|(_, choice)| choice).ok_or_else(|| {
        Diagnostic::error(format!("expected one of {}, not `{word}`", names.join(", "))).suggest(word, names)
    })
}

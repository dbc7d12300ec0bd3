//! A client's text inside a message.

use std::fmt;

const SHOWN_CHARACTERS: usize = 100;

/// Quoted, escaped and cut short. It also ends where the JSON text of an object begins, since any
/// attribute may be in that, a secret too.
pub(crate) struct Quoted<'a>(pub &'a str);

impl<'a> Quoted<'a> {
    /// A key that names no attribute, up to where it could go on with a secret's value.
    pub fn key(key: &'a str) -> Self {
        Self(key.split_inclusive(['[', '"', '=']).next().unwrap_or_default())
    }
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.0;
        let limit = text.char_indices().nth(SHOWN_CHARACTERS).map_or(text.len(), |(end, _)| end);
        let opens_object = |end: &usize| text[*end..limit].contains(':');
        let end = text[..limit].find('{').map(|at| at + 1).filter(opens_object).unwrap_or(limit);
        write!(f, "{:?}{}", &text[..end], if end < text.len() { "…" } else { "" })
    }
}

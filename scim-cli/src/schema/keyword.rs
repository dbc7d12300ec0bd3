//! The characteristics whose value is one of a few words.

use scim_runtime::schema::{AttributeType, Mutability, Returned};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Uniqueness {
    None,
    Server,
    Global,
}

pub trait Keyword: Copy + PartialEq + 'static {
    /// The member of an attribute's definition that holds it.
    const KEY: &str;
    /// The RFC's words, with its default first, and then those that vendors use instead.
    const WORDS: &[(&str, Self)];
    const DEFAULT: Self = Self::WORDS[0].1;

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|(_, value)| *value == self).map_or("", |(word, _)| word)
    }

    /// Reads a word in any case and with any separators, such as `DATE_TIME`.
    fn from_word(text: &str) -> Option<Self> {
        let text = text.replace(['_', '-', ' '], "");
        Self::WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(&text)).map(|entry| entry.1)
    }
}

impl Keyword for AttributeType {
    const KEY: &str = "type";
    const WORDS: &[(&str, Self)] = &[
        ("string", Self::String),
        ("boolean", Self::Boolean),
        ("decimal", Self::Decimal),
        ("integer", Self::Integer),
        ("dateTime", Self::DateTime),
        ("binary", Self::Binary),
        ("reference", Self::Reference),
        ("complex", Self::Complex),
        ("bool", Self::Boolean),
        ("number", Self::Decimal),
        ("double", Self::Decimal),
        ("float", Self::Decimal),
        ("int", Self::Integer),
        ("long", Self::Integer),
        ("object", Self::Complex),
    ];
}

impl Keyword for Mutability {
    const KEY: &str = "mutability";
    const WORDS: &[(&str, Self)] = &[
        ("readWrite", Self::ReadWrite),
        ("readOnly", Self::ReadOnly),
        ("immutable", Self::Immutable),
        ("writeOnly", Self::WriteOnly),
    ];
}

impl Keyword for Returned {
    const KEY: &str = "returned";
    const WORDS: &[(&str, Self)] = &[
        ("default", Self::Default),
        ("always", Self::Always),
        ("request", Self::Request),
        ("never", Self::Never),
    ];
}

impl Keyword for Uniqueness {
    const KEY: &str = "uniqueness";
    const WORDS: &[(&str, Self)] =
        &[("none", Self::None), ("server", Self::Server), ("global", Self::Global)];
}

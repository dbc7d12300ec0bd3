//! Where in a set of schemas a warning or a difference is.

use std::fmt::{self, Write};

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// Empty for the document as a whole.
    pub schema: String,
    /// A sub-attribute is written with its parent: `emails.type`.
    pub attribute: Option<String>,
}

impl Place {
    pub fn of(schema: &str) -> Self {
        Self { schema: schema.to_owned(), attribute: None }
    }

    pub fn child(&self, name: &str) -> Self {
        let parent = self.attribute.as_ref();
        let attribute = parent.map_or_else(|| name.to_owned(), |parent| format!("{parent}.{name}"));
        Self { schema: self.schema.clone(), attribute: Some(attribute) }
    }

    /// Writes one line: the place, then what is said about it.
    pub fn say(&self, message: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = match (self.schema.as_str(), &self.attribute) {
            ("", _) => message.to_owned(),
            (schema, None) => format!("{schema}: {message}"),
            (schema, Some(attribute)) => format!("{schema} {attribute}: {message}"),
        };
        write!(f, "{}", Printable(&line))
    }
}

/// Text from a document, which must not start a line of its own in cargo's or a terminal's input.
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match is_control(c) {
            true => write!(f, "{}", c.escape_default()),
            false => f.write_char(c),
        })
    }
}

/// Control characters, and those that change the direction of the text after them.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

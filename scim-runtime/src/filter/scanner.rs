//! The tokens of filters and paths.

use std::borrow::Cow;
use std::fmt::Display;

use crate::error::{Error, Quoted, Result, ScimType};

/// What follows a comparison's operator.
pub(super) enum Literal<'t> {
    Quoted(Cow<'t, str>),
    Bare(&'t str),
}

pub(crate) struct Scanner<'t> {
    text: &'t str,
    /// A byte offset, always at a character boundary.
    pub at: usize,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0 }
    }

    /// The next byte that is not white space.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while bytes.get(self.at)?.is_ascii_whitespace() {
            self.at += 1;
        }
        Some(bytes[self.at])
    }

    #[inline]
    pub fn eat(&mut self, punctuation: u8) -> bool {
        let found = self.peek() == Some(punctuation);
        self.at += usize::from(found);
        found
    }

    /// A name, a keyword or an unquoted value; empty before punctuation or at the end.
    #[inline]
    pub fn word(&mut self) -> &'t str {
        const ENDS_WORD: [bool; 256] = {
            let (mut table, marks, mut i) = ([false; 256], b" \t\n\r\x0C()[]\"", 0);
            while i < marks.len() {
                table[marks[i] as usize] = true;
                i += 1;
            }
            table
        };
        self.peek();
        let rest = &self.text[self.at..];
        let length =
            rest.bytes().position(|byte| ENDS_WORD[usize::from(byte)]).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    #[inline]
    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        if self.peek().map(|byte| byte.to_ascii_lowercase()) != keyword.bytes().next() {
            return false;
        }
        let start = self.at;
        let found = self.word().eq_ignore_ascii_case(keyword);
        if !found {
            self.at = start;
        }
        found
    }

    pub(super) fn literal(&mut self) -> Result<Literal<'t>> {
        if self.peek() != Some(b'"') {
            let start = self.at;
            let word = self.word();
            // Taking other quotation marks for part of the text would silently find nothing.
            if word.is_empty() || word.starts_with(['\'', '`', '‘', '’', '“', '”', '„', '«', '\\'])
            {
                self.at = start;
                return Err(self.expected("a value, with text in plain double quotes"));
            }
            return Ok(Literal::Bare(word));
        }
        let (start, bytes) = (self.at, self.text.as_bytes());
        let (mut end, mut escaped) = (start + 1, false);
        loop {
            match bytes.get(end) {
                Some(b'"') => break,
                Some(b'\\') => (end, escaped) = (end + 2, true),
                Some(_) => end += 1,
                None => return Err(self.fault(start, "the string is not closed")),
            }
        }
        self.at = end + 1;
        if !escaped {
            return Ok(Literal::Quoted(self.text[start + 1..end].into()));
        }
        let unescaped = serde_json::from_str::<String>(&self.text[start..=end]);
        let fault = |_| self.fault(start, r"the string has a bad escape; write a backslash as \\");
        unescaped.map(|text| Literal::Quoted(text.into())).map_err(fault)
    }

    #[cold]
    pub fn expected(&mut self, what: &str) -> Error {
        let next = self.peek();
        let start = self.at;
        let found = match (next, self.word()) {
            (None, _) => "the end".to_owned(),
            (Some(mark), "") => format!("'{}'", char::from(mark)),
            (_, word) => Quoted(word).to_string(),
        };
        self.fault(start, format_args!("expected {what}, found {found}"))
    }

    /// An `invalidFilter` at a byte offset, which the message counts in characters from 1.
    #[cold]
    pub fn fault(&self, at: usize, message: impl Display) -> Error {
        let position = self.text.char_indices().take_while(|(offset, _)| *offset < at).count() + 1;
        Error::scim(ScimType::InvalidFilter, format!("at position {position}: {message}"))
    }
}

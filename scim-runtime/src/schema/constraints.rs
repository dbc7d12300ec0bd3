use regex::{Regex, RegexBuilder};

use crate::value::{DateTime, Scalar};

/// The limits on an attribute's values that the RFC has no keywords for. Bounds are inclusive.
#[derive(Clone, Default)]
pub(crate) struct Constraints {
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub pattern: Option<Pattern>,
    pub minimum: Option<Scalar<'static>>,
    pub maximum: Option<Scalar<'static>>,
    pub multiple_of: Option<Scalar<'static>>,
    pub min_items: Option<usize>,
    pub max_items: Option<usize>,
    pub not_before: Option<DateTime>,
    pub not_after: Option<DateTime>,
}

/// A regular expression that a value must match as a whole.
#[derive(Clone)]
pub(crate) struct Pattern {
    pub source: &'static str,
    anchored: Option<Regex>,
}

impl Pattern {
    pub fn new(source: &'static str) -> Self {
        // The default limit is for untrusted patterns, and refuses even `\w{1,255}`.
        let anchored = RegexBuilder::new(&format!("^(?:{source})$")).size_limit(1 << 30).build();
        Self { source, anchored: anchored.ok() }
    }

    /// The derive checks the syntax. An expression too large to compile accepts nothing.
    pub fn accepts(&self, text: &str) -> bool {
        self.anchored.as_ref().is_some_and(|regex| regex.is_match(text))
    }
}

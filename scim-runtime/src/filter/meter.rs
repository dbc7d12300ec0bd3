use std::cell::Cell;

use crate::error::{Error, ScimType};

/// Bounds the work of evaluating filters. It is their terms times the values tested times the
/// length of those, so no limit on the request alone can.
pub(crate) struct Meter {
    spent: Cell<usize>,
    limit: usize,
}

impl Meter {
    #[inline]
    pub fn new(limit: usize) -> Self {
        Self { spent: Cell::new(0), limit }
    }

    #[cold]
    pub fn refusal(&self, work: &str) -> Error {
        Error::scim(ScimType::TooMany, format!("{work} exceeds the limit of {} steps", self.limit))
    }

    /// Counts `steps`, and tells whether that is too many.
    #[inline]
    pub fn runs_out(&self, steps: usize) -> bool {
        self.spent.set(self.spent.get().saturating_add(steps));
        self.spent.get() > self.limit
    }

    /// What it costs to fold and search `text`. Ordinary short values are free.
    #[inline]
    pub fn steps_for(text: &str) -> usize {
        match text.len() {
            ..64 => 0,
            length if text.is_ascii() => length / 16,
            length => length,
        }
    }
}

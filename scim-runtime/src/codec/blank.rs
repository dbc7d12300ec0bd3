//! Values that say nothing, and what becomes of them.

use super::{Decoder, Purpose};
use crate::schema::Attribute;
use crate::value::{Scalar, Value, View};

pub(crate) const NAMES_NOBODY: &str =
    r#"expected each element to have a value, as in {"value": "…"}"#;

impl View<'_> {
    /// Whether it is unassigned, or text in which nothing can be seen.
    #[inline]
    pub(crate) fn is_blank(&self) -> bool {
        let invisible = |c: char| {
            c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
        };
        match self {
            Self::Unassigned => true,
            Self::Scalar(Scalar::Text(text)) => text.chars().all(invisible),
            _ => false,
        }
    }
}

impl Decoder<'_> {
    /// What a list reads as when none of its elements, of which `blank` is one, holds anything.
    pub(super) fn only_blanks(&mut self, blank: Value, attribute: &'static Attribute) -> Value {
        // A PUT clears a list by merely omitting it, and templates leave blanks in the others.
        let guarded = self.purpose == Purpose::Patch || attribute.lists_references();
        match blank {
            Value::Absent if attribute.password => blank,
            _ if self.replaces && guarded => self.names_nobody(attribute),
            _ => Value::List(Vec::new()),
        }
    }

    #[cold]
    pub(super) fn names_nobody(&mut self, attribute: &'static Attribute) -> Value {
        if self.violations.concern_part_of(&attribute.full_name) {
            return Value::Null;
        }
        let message = match attribute.value_sub() {
            Some(_) => NAMES_NOBODY,
            None => "expected each element to hold something; to remove them all, send []",
        };
        self.violate(attribute, message)
    }

    /// A single reference whose `value` is sent as `null` or blank is no reference.
    #[inline]
    pub(super) fn unless_blank_reference(&self, value: Value, attribute: &Attribute) -> Value {
        let (Value::Record(record), Some(index)) = (&value, attribute.value_index) else {
            return value;
        };
        let id = &record.0[index];
        let is_request = matches!(self.purpose, Purpose::Resource | Purpose::Patch);
        if is_request && !id.is_absent() && attribute.is_single_reference() && id.view().is_blank()
        {
            return Value::Null;
        }
        value
    }
}

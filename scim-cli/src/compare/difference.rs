use std::fmt::{self, Display};

use crate::place::Place;

/// One way in which two sets of schemas differ. It prints as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Difference {
    pub(crate) place: Place,
    pub(crate) message: String,
    breaking: bool,
}

impl Difference {
    /// The id of the schema. For a resource type it is the id of the type's own schema.
    pub fn schema(&self) -> &str {
        &self.place.schema
    }

    /// The attribute, such as `emails.type`, unless the whole schema is meant.
    pub fn attribute(&self) -> Option<&str> {
        self.place.attribute.as_deref()
    }

    /// Whether a client written for the old schemas may fail with the new ones.
    pub fn is_breaking(&self) -> bool {
        self.breaking
    }
}

impl Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place.say(&self.message, f)
    }
}

/// Collects the differences at one place.
pub struct Findings<'a> {
    place: Place,
    all: &'a mut Vec<Difference>,
}

impl<'a> Findings<'a> {
    pub fn new(place: Place, all: &'a mut Vec<Difference>) -> Self {
        Self { place, all }
    }

    pub fn attribute(&mut self, name: &str) -> Findings<'_> {
        Findings::new(self.place.child(name), self.all)
    }

    pub fn add(&mut self, message: impl Into<String>, breaking: bool) {
        self.all.push(Difference { place: self.place.clone(), message: message.into(), breaking });
    }

    /// Adds a difference unless the two values are equal.
    pub fn change<T: PartialEq + Display>(&mut self, what: &str, old: T, new: T, breaking: bool) {
        self.optional(what, Some(old), Some(new), breaking);
    }

    pub fn optional<T: PartialEq + Display>(
        &mut self,
        what: &str,
        old: Option<T>,
        new: Option<T>,
        breaking: bool,
    ) {
        let message = match (old, new) {
            (Some(old), Some(new)) if old != new => format!("{what} changed from {old} to {new}"),
            (Some(old), None) => format!("{what} {old} removed"),
            (None, Some(new)) => format!("{what} {new} added"),
            _ => return,
        };
        self.add(message, breaking);
    }
}

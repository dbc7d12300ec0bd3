use std::fmt;

use crate::place::Place;

/// Something in a document that was repaired, guessed or left out. It prints as one line.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Warning {
    place: Place,
    message: String,
}

impl Warning {
    /// The id of the schema, as its document has it; empty if no one schema is meant.
    pub fn schema(&self) -> &str {
        &self.place.schema
    }

    /// The attribute, such as `emails.type`, unless the whole schema is meant.
    pub fn attribute(&self) -> Option<&str> {
        self.place.attribute.as_deref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place.say(&self.message, f)
    }
}

/// Collects warnings about one place.
pub struct Reporter<'a> {
    place: Place,
    warnings: &'a mut Vec<Warning>,
}

impl<'a> Reporter<'a> {
    pub fn new(place: Place, warnings: &'a mut Vec<Warning>) -> Self {
        Self { place, warnings }
    }

    pub fn place(&self) -> &Place {
        &self.place
    }

    pub fn at(&mut self, place: Place) -> Reporter<'_> {
        Reporter::new(place, self.warnings)
    }

    pub fn schema(&mut self, id: &str) -> Reporter<'_> {
        self.at(Place::of(id))
    }

    pub fn attribute(&mut self, name: &str) -> Reporter<'_> {
        self.at(self.place.child(name))
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Warning { place: self.place.clone(), message: message.into() });
    }
}

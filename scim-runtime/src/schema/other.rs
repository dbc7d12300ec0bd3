//! Telling the names in an undeclared extension from misspelt ones.

use super::{Attribute, Descriptor};
use crate::value::text::strip_prefix;

impl Descriptor {
    /// The field marked `other_extensions`.
    #[doc(hidden)]
    #[inline]
    pub fn other_extensions(&self) -> Option<&Attribute> {
        self.attributes().get(self.other_index?)
    }

    /// Whether `name` is the URN of an extension that belongs in that field, or a path into one.
    #[doc(hidden)]
    pub fn is_other_extension(&self, name: &str) -> bool {
        const RESERVED: [&str; 2] =
            ["urn:ietf:params:scim:api:", "urn:ietf:params:scim:schemas:core:"];
        let starts_with = |start: &&str| strip_prefix(name, start).is_some();
        let mut declared = self.extensions().map(|extension| (extension.name, &extension.subs[..]));
        self.other_index.is_some()
            && ["urn:", "https://", "http://"].iter().any(starts_with)
            && !RESERVED.iter().any(starts_with)
            && !is_meant_for(name, self.schema(), self.attributes())
            && !declared.any(|(urn, attributes)| is_meant_for(name, urn, attributes))
    }
}

/// Whether `name` is within the schema `urn`, or would be one of its attributes if the last part
/// of the URN had not been forgotten.
fn is_meant_for(name: &str, urn: &str, attributes: &[Attribute]) -> bool {
    let is_within = |rest: &str| rest.is_empty() || rest.starts_with([':', '.', '[', ' ']);
    let after_stem = urn.rfind(':').and_then(|colon| strip_prefix(name, &urn[..=colon]));
    let attribute = after_stem.and_then(|rest| rest.split(['.', '[']).next());
    strip_prefix(name, urn).is_some_and(is_within)
        || attribute.is_some_and(|attribute| Attribute::find(attributes, attribute).is_some())
}

//! How two sets of schemas differ, and whether a client of the old set still works with the new.

mod attribute;
mod difference;
mod resource_type;

use std::collections::BTreeMap;

pub use attribute::changes;
pub use difference::Difference;

use crate::place::Place;
use crate::schema::{Attribute, Keyword, Schema, SchemaSet, same_words};
use difference::Findings;

/// Lists the schemas, attributes and resource types that came, went or changed.
///
/// Order, the case of names and the wrapping of descriptions do not count. Resource types are
/// compared if both sets have some.
pub fn compare(old: &SchemaSet, new: &SchemaSet) -> Vec<Difference> {
    let mut all = Vec::new();
    for before in &old.schemas {
        let found = &mut Findings::new(Place::of(&before.id), &mut all);
        match new.schema(&before.id) {
            Some(after) => schema(before, after, !old.is_extension(before), found),
            None => found.add("schema removed", !before.is_of_discovery()),
        }
    }
    for added in new.schemas.iter().filter(|after| old.schema(&after.id).is_none()) {
        Findings::new(Place::of(&added.id), &mut all).add("schema added", false);
    }
    if !old.resource_types.is_empty() && !new.resource_types.is_empty() {
        resource_type::compare(old, new, &mut all);
    }
    all
}

fn schema(old: &Schema, new: &Schema, is_resource: bool, found: &mut Findings<'_>) {
    if !old.name.is_empty() && !new.name.is_empty() {
        found.change("name", &old.name, &new.name, false);
    }
    if !same_words(&old.description, &new.description) {
        found.add("description changed", false);
    }
    // A common attribute is there whether or not it is listed. Only `externalId` can be asked for.
    let listed = |own: &Schema, other: &Schema| -> Vec<Attribute> {
        let counts = |attribute: &&Attribute| {
            !(is_resource && attribute.is_common())
                || Attribute::find(&other.attributes, &attribute.name).is_some()
        };
        own.attributes.iter().filter(counts).cloned().collect()
    };
    let (before, after) = (listed(old, new), listed(new, old));
    attribute::compare(&before, &after, found);
    let unlisted = Attribute::find(&after, "externalId").is_none();
    if let Some(id) = Attribute::find(&new.attributes, "externalId").filter(|_| unlisted) {
        attribute::compare(&[unrestricted(id)], std::slice::from_ref(id), found);
    }
}

/// What `externalId` is where no schema lists it (RFC 7643 section 3.1). Documents that list it
/// disagree on `caseExact`, so that counts for nothing.
fn unrestricted(listed: &Attribute) -> Attribute {
    Attribute {
        kind: Keyword::DEFAULT,
        multi_valued: false,
        required: false,
        mutability: Keyword::DEFAULT,
        returned: Keyword::DEFAULT,
        uniqueness: Keyword::DEFAULT,
        canonical_values: Vec::new(),
        reference_types: Vec::new(),
        resource_type: None,
        default: None,
        constraints: BTreeMap::new(),
        ..listed.clone()
    }
}

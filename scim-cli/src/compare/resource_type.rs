//! The differences between resource types, which are matched by name.

use super::difference::{Difference, Findings};
use crate::place::Place;
use crate::schema::{ResourceType, Schema, SchemaSet};

pub fn compare(old: &SchemaSet, new: &SchemaSet, all: &mut Vec<Difference>) {
    for before in &old.resource_types {
        let found = &mut Findings::new(Place::of(&before.schema), all);
        let is_of_discovery = old.schema(&before.schema).is_some_and(Schema::is_of_discovery);
        match new.resource_type(&before.name) {
            Some(after) => changes(before, after, found),
            None => found.add(format!("resource type {} removed", before.name), !is_of_discovery),
        }
    }
    for added in new.resource_types.iter().filter(|after| old.resource_type(&after.name).is_none())
    {
        let message = format!("resource type {} added", added.name);
        Findings::new(Place::of(&added.schema), all).add(message, false);
    }
}

fn changes(old: &ResourceType, new: &ResourceType, found: &mut Findings<'_>) {
    let about = |what: &str| format!("resource type {}: {what}", old.name);
    found.change(&about("endpoint"), &old.endpoint, &new.endpoint, true);
    if !old.schema.eq_ignore_ascii_case(&new.schema) {
        found.change(&about("schema"), &old.schema, &new.schema, true);
    }
    found.change(&about("singletonEndpoint"), old.singleton, new.singleton, true);
    for before in &old.extensions {
        let extension = about(&format!("extension {}", before.schema));
        match new.extension(&before.schema).map(|after| after.required) {
            Some(now) => found.change(&format!("{extension}: required"), before.required, now, now),
            None => found.add(format!("{extension} removed"), true),
        }
    }
    for added in new.extensions.iter().filter(|after| old.extension(&after.schema).is_none()) {
        let required = if added.required { ", and required" } else { "" };
        found.add(about(&format!("extension {} added{required}", added.schema)), added.required);
    }
}

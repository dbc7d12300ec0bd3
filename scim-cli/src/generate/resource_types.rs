//! Decides which resource types there are, and which extensions each has.

use super::names::{self, Names};
use super::standard::{self, Model};
use crate::schema::{Extension, ResourceType, Schema, SchemaSet};
use crate::warning::Reporter;

/// The set with a resource type for every schema that is not an extension. Each type has a name
/// and an endpoint of its own, and names only schemas that are given or built in.
pub fn complete(given: &SchemaSet, report: &mut Reporter<'_>) -> SchemaSet {
    let mut set = given.clone();
    leave_out_discovery(&mut set, report);
    let guessed: Vec<_> = unused(&set, false).map(|schema| guess(schema, &set, report)).collect();
    let mut types = std::mem::take(&mut set.resource_types);
    types.retain_mut(|resource_type| keep_what_is_known(resource_type, &set, report));
    // Where names clash, the types that were given keep theirs, and then the standard ones.
    let (standard, others): (Vec<_>, _) =
        guessed.into_iter().partition(|guessed| Model::of(&guessed.schema).is_some());
    set.resource_types = [types, standard, others].concat();
    make_distinct(&mut set.resource_types, report);
    let has_user = set.resource_types.iter().any(|known| standard::is_user(&known.schema));
    for loose in unused(&set, true).filter(|s| !(has_user && standard::is_enterprise(&s.id))) {
        let message = "no resource type has this extension; put it in a #[scim(extension)] field";
        report.schema(&loose.id).warn(message);
    }
    set
}

/// They are kept if nothing else is given, since then they must be what is wanted.
fn leave_out_discovery(set: &mut SchemaSet, report: &mut Reporter<'_>) {
    if set.schemas.iter().all(Schema::is_of_discovery) {
        return;
    }
    for schema in set.schemas.extract_if(.., |schema| schema.is_of_discovery()) {
        report.schema(&schema.id).warn("describes a discovery endpoint; it is left out");
        set.resource_types.retain(|resource_type| !schema.is(&resource_type.schema));
    }
}

/// The extensions, or the other schemas, that no resource type names.
fn unused(set: &SchemaSet, extensions: bool) -> impl Iterator<Item = &Schema> {
    set.schemas.iter().filter(move |schema| {
        let names = |known: &ResourceType| {
            schema.is(&known.schema) || known.extension(&schema.id).is_some()
        };
        !set.resource_types.iter().any(names) && set.is_extension(schema) == extensions
    })
}

fn guess(schema: &Schema, set: &SchemaSet, report: &mut Reporter<'_>) -> ResourceType {
    let type_name = names::of_type(&schema.name, &schema.id);
    let (name, endpoint) = match Model::of(&schema.id) {
        Some(model) => (model.name.to_owned(), model.endpoint.to_owned()),
        None if is_segment(&schema.name) => {
            (schema.name.clone(), names::default_endpoint(&schema.name, false))
        }
        None => {
            let endpoint = names::default_endpoint(&type_name, false);
            (if schema.name.is_empty() { type_name } else { schema.name.clone() }, endpoint)
        }
    };
    let ending = names::last_segment(&schema.id);
    let namesakes = unused(set, true)
        .filter(|other| names::last_segment(&other.id).eq_ignore_ascii_case(ending));
    let attach = |extension: &Schema| {
        if !(standard::is_user(&schema.id) && standard::is_enterprise(&extension.id)) {
            let message =
                format!("no resource type has this extension; by its id it extends {name}");
            report.schema(&extension.id).warn(message);
        }
        Extension { schema: extension.id.clone(), required: false }
    };
    let extensions = namesakes.map(attach).collect();
    let schema = schema.id.clone();
    ResourceType { name, endpoint, schema, extensions, singleton: false, has_features: false }
}

/// False if the type's own schema is missing.
fn keep_what_is_known(
    given: &mut ResourceType,
    set: &SchemaSet,
    report: &mut Reporter<'_>,
) -> bool {
    let (name, report) = (&given.name, &mut report.schema(&given.schema));
    if set.schema(&given.schema).is_none() && Model::of(&given.schema).is_none() {
        report.warn(format!("this schema is not given, so resource type {name} is left out"));
        return false;
    }
    let is_missing = |id: &str| set.schema(id).is_none() && !standard::is_enterprise(id);
    for Extension { schema, .. } in given.extensions.extract_if(.., |e| is_missing(&e.schema)) {
        report.warn(format!("the extension {schema} of {name} is not given; it is left out"));
    }
    if given.has_features {
        report.warn(format!(
            "the features of {name} are not part of a struct; Features::from_resource_type reads them"
        ));
    }
    true
}

fn make_distinct(types: &mut [ResourceType], report: &mut Reporter<'_>) {
    let (mut taken, mut endpoints) =
        (Names::in_any_case(""), Names::in_any_case("bulk me .search"));
    for ResourceType { name, endpoint, schema, singleton, .. } in types {
        let report = &mut report.schema(schema);
        let distinct = taken.claim(name, names::qualified(name, schema));
        if distinct != *name {
            report.warn(format!("another type is called {name}, so this one is {distinct}"));
            *name = distinct;
        }
        let usual = names::default_endpoint(&names::of_type(name, schema), *singleton).split_off(1);
        let segment = endpoint.rsplit('/').next().filter(|segment| is_segment(segment));
        let free = format!("/{}", endpoints.claim(segment.unwrap_or(&usual), Some(usual.clone())));
        if free != *endpoint {
            report.warn(format!(
                "{endpoint} is taken or not one URL segment, so {name} is at {free}"
            ));
            *endpoint = free;
        }
    }
}

fn is_segment(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        && text.chars().any(|c| c != '.')
}

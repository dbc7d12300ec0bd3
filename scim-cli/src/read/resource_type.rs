//! Resource type documents (RFC 7643 section 6).

use serde_json::Value;

use super::members::Members;
use super::value::shown;
use crate::schema::{Extension, FEATURES, ResourceType};
use crate::warning::Reporter;

pub fn read(mut members: Members, report: &mut Reporter<'_>) -> Result<ResourceType, String> {
    let id = members.identifier("id");
    let name = members.identifier("name").or(id).ok_or("it has no \"name\"")?;
    let missing = |key| format!("the resource type {name} has no {key:?}");
    let schema = members.identifier("schema").ok_or_else(|| missing("schema"))?;
    let endpoint = members.identifier("endpoint").ok_or_else(|| missing("endpoint"))?;
    let report = &mut report.schema(&schema);
    let mut features = Members::new(
        members.read(FEATURES, "an object", report, |v| v.as_object().cloned()).unwrap_or_default(),
    );
    let mut resource_type = ResourceType {
        name,
        endpoint: format!("/{}", endpoint.trim_matches('/')),
        schema,
        extensions: Vec::new(),
        singleton: features.flag("singletonEndpoint", report).unwrap_or_default(),
        has_features: !features.is_empty(),
    };
    for entry in members.list("schemaExtensions") {
        let given = shown(&entry);
        let is_new = |new: &Extension| {
            resource_type.extension(&new.schema).is_none()
                && !new.schema.eq_ignore_ascii_case(&resource_type.schema)
        };
        match extension(entry, report).filter(is_new) {
            Some(extension) => resource_type.extensions.push(extension),
            None => {
                report.warn(format!("the extension {given} names no new schema; it is left out"))
            }
        }
    }
    // A type has one description, which is its schema's.
    members.take("description");
    members.take("externalId");
    members.finish(report);
    Ok(resource_type)
}

fn extension(entry: Value, report: &mut Reporter<'_>) -> Option<Extension> {
    match entry {
        Value::Object(members) => {
            let mut members = Members::new(members);
            let required = members.flag("required", report).unwrap_or_default();
            Some(Extension { schema: members.identifier("schema")?, required })
        }
        Value::String(schema) => Some(Extension { schema, required: false }),
        _ => None,
    }
}

//! Finds the schemas and resource types in a JSON value, whatever is wrapped around them.

use serde_json::Value;

use super::members::Members;
use super::{attribute, resource_type, value};
use crate::error::Error;
use crate::schema::{ResourceType, Schema};
use crate::warning::Reporter;

pub enum Document {
    Schema(Schema),
    ResourceType(ResourceType),
}

/// `position` names `json` within its file, as `Resources[2]` does.
pub fn collect(
    json: Value,
    position: &str,
    found: &mut Vec<Document>,
    report: &mut Reporter<'_>,
) -> Result<(), Error> {
    let refusal = |reason: &str| {
        let subject = if position.is_empty() { "this".into() } else { format!("entry {position}") };
        Error(format!("{subject} is not a SCIM schema or resource type: {reason}"))
    };
    let mut members = match json {
        Value::Array(entries) => {
            return entries.into_iter().enumerate().try_for_each(|(index, entry)| {
                collect(entry, &format!("{position}[{index}]"), found, report)
            });
        }
        Value::Object(members) => Members::new(members),
        other => {
            return Err(refusal(&format!("expected an object, found {}", value::shown(&other))));
        }
    };
    if members.has("Resources") || members.has("totalResults") {
        let entries = members.list("Resources");
        let total = members.take("totalResults").and_then(|total| value::number(&total)?.as_u64());
        if let Some(total) = total.filter(|total| *total > entries.len() as u64) {
            report.warn(format!("a list holds only {} of its {total} results", entries.len()));
        }
        return collect(entries.into(), &format!("{position}Resources"), found, report);
    }
    found.push(document(members, report).map_err(|reason| refusal(&reason))?);
    Ok(())
}

fn document(mut members: Members, report: &mut Reporter<'_>) -> Result<Document, String> {
    let keys = members.keys();
    let declared = members.list("schemas");
    let declared: Vec<&str> = declared.iter().filter_map(Value::as_str).collect();
    let declares = |end| declared.iter().any(|urn| urn.to_ascii_lowercase().ends_with(end));
    let undeclared = declared.is_empty();
    members.take("meta");
    let is_resource_type = members.has("endpoint") || members.has("schema");
    if declares(":resourcetype") || undeclared && is_resource_type && !members.has("attributes") {
        return resource_type::read(members, report).map(Document::ResourceType);
    }
    let has_uri = members.get("id").and_then(Value::as_str).is_some_and(|id| id.contains(':'));
    let lists_attributes = members.get("attributes").is_some_and(Value::is_array);
    let is_bare = members.has("attributes") || has_uri && members.has("name");
    if declares(":schema") || undeclared && is_bare || has_uri && lists_attributes {
        return schema(members, report).map(Document::Schema);
    }
    Err(match (declared.first(), members.get("detail")) {
        (_, Some(detail)) => format!("it is an error reply that says {}", value::shown(detail)),
        (Some(urn), _) => format!("it is a {urn}"),
        (None, _) => format!(
            "a schema has \"id\" and \"attributes\", a resource type has \"endpoint\" and \
             \"schema\", and this has {keys}"
        ),
    })
}

fn schema(mut members: Members, report: &mut Reporter<'_>) -> Result<Schema, String> {
    let id = members.identifier("id").ok_or("it has no \"id\"")?;
    let report = &mut report.schema(&id);
    let attributes = match members.take("attributes") {
        Some(Value::Array(entries)) => attribute::read_all(entries, report),
        Some(_) => return Err(format!("the \"attributes\" of {id} are not an array")),
        None => {
            report.warn("has no \"attributes\"; it is read as having none");
            Vec::new()
        }
    };
    let name = members.text("name", report).unwrap_or_default().trim().to_owned();
    let description = members.text("description", report).unwrap_or_default();
    members.take("externalId");
    members.finish(report);
    Ok(Schema { id, name, description, attributes })
}

//! Leaving out of normalized JSON what a request must not carry.

use serde_json::Value;

use crate::message::lenient::Members;
use crate::schema::{Attribute, Descriptor};

pub(super) fn request(mut members: Members, descriptor: &Descriptor) -> Members {
    members.retain(|key, _| !key.eq_ignore_ascii_case("schemas"));
    keep_writable(&mut members, descriptor.attributes());
    let extensions = members.iter().filter(|(key, json)| key.contains(':') && json.is_object());
    let schemas = [descriptor.schema()].into_iter().chain(extensions.map(|(urn, _)| urn.as_str()));
    let schemas = schemas.collect();
    members.insert("schemas".into(), schemas);
    members
}

fn keep_writable(members: &mut Members, attributes: &[Attribute]) {
    members.retain(|key, json| Attribute::find(attributes, key).is_none_or(|a| is_sent(json, a)));
}

fn is_sent(json: &mut Value, attribute: &Attribute) -> bool {
    match json {
        _ if attribute.is_read_only() => false,
        Value::Null => false,
        Value::Array(items) => {
            items.retain_mut(|item| is_sent(item, attribute));
            !items.is_empty()
        }
        // Only a hash is written as an object.
        _ if attribute.password => json.as_str().is_some_and(|text| !text.is_empty()),
        Value::Object(members) => {
            keep_writable(members, &attribute.subs);
            !members.is_empty()
        }
        _ => true,
    }
}

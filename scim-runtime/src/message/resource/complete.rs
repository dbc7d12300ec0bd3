//! Making normalized JSON fit for its struct.

use serde_json::{Value, json};

use crate::codec::{from_text, refine};
use crate::message::lenient::Members;
use crate::schema::{Attribute, AttributeType};
use crate::value::Scalar;

pub(super) fn complete(members: &mut Members, attributes: &[Attribute]) {
    members.retain(|key, json| match Attribute::find(attributes, key) {
        // What a service shows of a password is a mask or a hash, and must not be sent back.
        Some(attribute) if attribute.is_secret() => false,
        Some(attribute) => !json.is_null() && (!attribute.is_read_only() || fits(json, attribute)),
        None => json.is_object() && key.contains(':'),
    });
    for attribute in attributes {
        if !attribute.optional && attribute.default.is_none() {
            members.entry(attribute.name).or_insert_with(|| blank(attribute));
        }
        let items = match members.get_mut(attribute.name).filter(|_| attribute.is_complex()) {
            Some(Value::Array(items)) => items.as_mut_slice(),
            Some(single) => std::slice::from_mut(single),
            None => continue,
        };
        for element in items.iter_mut().filter_map(Value::as_object_mut) {
            complete(element, &attribute.subs);
        }
    }
}

fn fits(json: &Value, attribute: &Attribute) -> bool {
    match json {
        Value::Array(items) if attribute.multi_valued => {
            items.iter().all(|item| fits_one(item, attribute))
        }
        single => fits_one(single, attribute),
    }
}

fn fits_one(json: &Value, attribute: &Attribute) -> bool {
    let scalar = match json {
        Value::Null => return true,
        Value::Object(_) => return attribute.is_complex(),
        Value::Array(_) => None,
        Value::Bool(flag) => Some(Scalar::Boolean(*flag)),
        Value::Number(n) => n.as_i128().map(Scalar::Integer).or(n.as_f64().map(Scalar::Decimal)),
        Value::String(text) => from_text(text.clone().into(), attribute.kind, false),
    };
    scalar.is_some_and(|scalar| refine(scalar, attribute, false).is_ok())
}

/// The emptiest value that the field's type accepts; `null` if it accepts none that we know of.
fn blank(attribute: &Attribute) -> Value {
    let candidates = match attribute.kind {
        AttributeType::Complex => vec![json!({})],
        AttributeType::Boolean => vec![json!(false)],
        AttributeType::Integer | AttributeType::Decimal => vec![json!(0), json!(1)],
        AttributeType::DateTime => vec![json!("1970-01-01T00:00:00Z")],
        AttributeType::String | AttributeType::Reference | AttributeType::Binary => {
            let blanks = ["", "00000000-0000-0000-0000-000000000000", "about:blank"];
            attribute.variants.iter().chain(&blanks).map(|text| json!(text)).collect()
        }
    };
    candidates.into_iter().find(|json| fits_one(json, attribute)).unwrap_or_default()
}

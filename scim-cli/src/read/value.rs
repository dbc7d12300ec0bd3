//! Values in the one form in which they are compared. The Java SDK writes them all as strings.

use scim_runtime::schema::AttributeType;
use scim_runtime::{Binary, DateTime};
use serde_json::{Map, Number, Value};

use crate::schema::Attribute;

/// A value for a message, cut short.
pub fn shown(value: &Value) -> String {
    let json = value.to_string();
    match json.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &json[..end]),
        None => json,
    }
}

pub fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Bool(_) | Value::Number(_) => Some(value.to_string()),
        _ => None,
    }
}

pub fn flag(value: &Value) -> Option<bool> {
    value.as_bool().or_else(|| value.as_str()?.trim().to_ascii_lowercase().parse().ok())
}

pub fn number(value: &Value) -> Option<Number> {
    let number = value.as_number().cloned().or_else(|| value.as_str()?.trim().parse().ok())?;
    if number.is_f64() { decimal(&number) } else { Some(number) }
}

fn decimal(number: &Number) -> Option<Number> {
    let decimal = number.as_f64()?;
    let whole = Number::from_i128(decimal as i128).filter(|_| decimal.fract() == 0.0);
    whole.or_else(|| Number::from_f64(decimal))
}

pub fn date(value: &Value) -> Option<DateTime> {
    value.as_str()?.trim().parse().ok()
}

/// All that `attribute` holds.
pub fn of(attribute: &Attribute, value: &Value) -> Option<Value> {
    if !attribute.multi_valued {
        return one(attribute, value);
    }
    let quoted = unquoted(value);
    let list = value.as_array().or_else(|| quoted.as_ref()?.as_array());
    let list = list.map_or(std::slice::from_ref(value), Vec::as_slice);
    list.iter().map(|item| one(attribute, item)).collect()
}

fn one(attribute: &Attribute, value: &Value) -> Option<Value> {
    Some(match attribute.kind {
        AttributeType::Boolean => flag(value)?.into(),
        AttributeType::Integer => number(value).filter(|number| !number.is_f64())?.into(),
        AttributeType::Decimal => decimal(&number(value)?)?.into(),
        AttributeType::DateTime => date(value)?.to_string().into(),
        AttributeType::Binary => {
            let bytes = value.as_str()?.parse::<Binary>().ok()?.to_bytes();
            Binary::from_bytes(bytes).as_base64().into()
        }
        AttributeType::Complex => {
            let quoted = unquoted(value);
            object(attribute, quoted.as_ref().unwrap_or(value).as_object()?)?.into()
        }
        _ => text(value)?.into(),
    })
}

fn object(attribute: &Attribute, members: &Map<String, Value>) -> Option<Map<String, Value>> {
    let member = |(name, value): (&String, &Value)| {
        let sub = Attribute::find(&attribute.subs, name)?;
        Some((sub.name.clone(), of(sub, value)?))
    };
    let given = members.iter().filter(|(_, value)| !value.is_null());
    let mut object: Map<_, _> = given.map(member).collect::<Option<_>>()?;
    object.retain(|_, value| is_assigned(value));
    Some(object).filter(|object| !object.is_empty())
}

pub fn is_assigned(value: &Value) -> bool {
    value.as_array().is_none_or(|list| !list.is_empty())
}

fn unquoted(value: &Value) -> Option<Value> {
    serde_json::from_str(value.as_str()?).ok()
}

//! Giving another service's JSON the names and types of a descriptor.

use serde_json::{Value, json};

use crate::codec::from_text;
use crate::message::lenient::Members;
use crate::schema::{Attribute, AttributePath, AttributeType, Descriptor};

pub(super) fn normalize(members: Members, descriptor: &'static Descriptor) -> Members {
    let (mut known, strays) = sort_out(members, descriptor.attributes());
    for (key, json) in strays {
        // Such a key does not say which element of a list it is for.
        let path = descriptor.resolve(&key, true);
        match path.filter(|path| path.sub.is_none() || !path.attribute.multi_valued) {
            Some(path) => place(&mut known, path, json),
            None => drop(known.insert(key, json)),
        }
    }
    known
}

/// The members that name one of `attributes`, and the others.
fn sort_out(members: Members, attributes: &[Attribute]) -> (Members, Vec<(String, Value)>) {
    let (mut known, mut strays) = (Members::new(), Vec::new());
    for (key, json) in members {
        match Attribute::find(attributes, &key) {
            Some(attribute) => assign(&mut known, attribute, json),
            None => strays.push((key, json)),
        }
    }
    (known, strays)
}

/// Of two spellings of one name the first that has a value counts, and lists are joined.
fn assign(members: &mut Members, attribute: &Attribute, json: Value) {
    match (members.entry(attribute.name).or_insert(Value::Null), whole(json, attribute)) {
        (place @ Value::Null, json) => *place = json,
        (Value::Array(items), Value::Array(more)) => items.extend(more),
        _ => {}
    }
}

/// Puts the value of a key such as `name.formatted` where it belongs.
fn place(mut members: &mut Members, path: AttributePath, json: Value) {
    for parent in path.steps().take(path.steps().count() - 1) {
        let inner = members.entry(parent.name).or_insert(Value::Null);
        if inner.is_null() {
            *inner = json!({});
        }
        let Some(inner) = inner.as_object_mut() else { return };
        members = inner;
    }
    assign(members, path.leaf(), json);
}

fn whole(json: Value, attribute: &Attribute) -> Value {
    match (json, attribute.multi_valued) {
        (Value::Null, _) => Value::Null,
        (Value::Array(items), true) => items.into_iter().map(|item| one(item, attribute)).collect(),
        (single, true) => match one(single, attribute) {
            Value::Null => Value::Null,
            item => json!([item]),
        },
        (Value::Array(mut items), false)
            if items.len() <= 1 && !items.iter().any(Value::is_array) =>
        {
            items.pop().map_or(Value::Null, |only| one(only, attribute))
        }
        (single, false) => one(single, attribute),
    }
}

fn one(json: Value, attribute: &Attribute) -> Value {
    match (json, attribute.value_sub()) {
        (Value::String(text), _) if text.trim().is_empty() && !attribute.is_text() => Value::Null,
        (Value::Object(members), _) if attribute.is_complex() => {
            let (mut known, strays) = sort_out(members, &attribute.subs);
            known.extend(strays);
            known.into()
        }
        (simple @ (Value::String(_) | Value::Number(_)), Some(value)) => {
            json!({ value.name: one(simple, value) })
        }
        (Value::Number(number), _) if attribute.is_text() && !number.is_f64() => {
            number.to_string().into()
        }
        (Value::Number(number), _) if attribute.kind == AttributeType::Integer => {
            // Below this a decimal has not been rounded on the way in.
            let exact = |n: &f64| number.is_f64() && n.fract() == 0.0 && n.abs() < 9e15;
            number.as_f64().filter(exact).map_or(number.into(), |n| json!(n as i64))
        }
        (Value::String(text), _) if !attribute.is_text() => {
            let scalar = from_text(text.as_str().into(), attribute.kind, true);
            scalar.and_then(|scalar| serde_json::to_value(scalar).ok()).unwrap_or(text.into())
        }
        (json, _) => json,
    }
}

//! Values and resources as JSON. Few distinct values, so that filters match and additions repeat.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::{collection, option};
use scim_tests::vessel::Vessel;
use serde_json::{Value, json};

use crate::model::{self, same_element};
use crate::shape::{ATTRIBUTES, Attr, Kind};

pub fn one(attr: Attr) -> BoxedStrategy<Value> {
    match attr.kind {
        Kind::Text | Kind::ExactText => prop_oneof![
            6 => select(&["a", "A", "b", "ß", "SS", "ø\"]\\"][..]).prop_map(Value::from),
            2 => (0..30).prop_map(|number| json!(format!("n{number}"))),
        ]
        .boxed(),
        Kind::Integer => (2..6).prop_map(Value::from).boxed(),
        Kind::Boolean => any::<bool>().prop_map(Value::from).boxed(),
        Kind::Complex(subs) => {
            let part = |sub: &Attr| {
                option::weighted(
                    if sub.required || (sub.name == "value" && attr.is_reference()) {
                        0.95
                    } else {
                        0.6
                    },
                    whole(*sub),
                )
            };
            let parts: Vec<_> = subs.iter().map(part).collect();
            let named = |parts: Vec<Option<Value>>| {
                subs.iter()
                    .zip(parts)
                    .filter_map(|(sub, part)| Some((sub.name, part?)))
                    .collect::<Value>()
            };
            parts.prop_map(named).prop_filter("empty", |object| *object != json!({})).boxed()
        }
    }
}

/// All that `attr` can hold.
pub fn whole(attr: Attr) -> BoxedStrategy<Value> {
    if attr.many { list(attr, 1..4) } else { one(attr) }
}

fn list(attr: Attr, lengths: std::ops::Range<usize>) -> BoxedStrategy<Value> {
    let tidy = move |mut items: Vec<Value>| {
        let primaries = items.iter_mut().filter(|item| item["primary"] == true);
        primaries.skip(1).for_each(|item| item["primary"] = false.into());
        Value::from(items)
    };
    collection::vec(one(attr), lengths).prop_map(tidy).boxed()
}

/// What a valid resource can have in `attr`; a list is often long enough to be indexed.
fn stored(attr: Attr) -> BoxedStrategy<Vec<Value>> {
    let value = if attr.many {
        prop_oneof![list(attr, 1..5), list(attr, 16..40)].boxed()
    } else {
        one(attr)
    };
    let valid = move |value: Option<Value>| {
        let mut kept: Vec<Value> = Vec::new();
        for mut item in value.map_or_else(Vec::new, |value| model::values(&value)) {
            let repeats =
                attr.sub("$ref").is_some() && kept.iter().any(|k| same_element(&attr, k, &item));
            if model::complete(&attr, &mut item).is_ok() && !repeats {
                kept.push(item);
            }
        }
        if kept.is_empty() {
            attr.default.map(|json| json.parse().unwrap()).into_iter().collect()
        } else {
            kept
        }
    };
    if attr.required {
        value.prop_map(Some).prop_map(valid).boxed()
    } else {
        option::weighted(0.7, value).prop_map(valid).boxed()
    }
}

/// A valid resource.
pub fn resource() -> impl Strategy<Value = Value> {
    let attributes: Vec<_> = ATTRIBUTES.iter().map(|attr| stored(*attr)).collect();
    (attributes, option::of(select(ATTRIBUTES))).prop_map(|(all, absent)| {
        let mut resource = json!({});
        let absent = absent.and_then(|attr| attr.extension);
        for (attr, items) in ATTRIBUTES.iter().zip(all) {
            if absent.is_none() || attr.extension != absent {
                model::put(&mut resource, attr, items);
            }
        }
        resource
    })
}

/// A valid resource that also has the types of value that the model leaves out.
pub fn vessel() -> impl Strategy<Value = Vessel> {
    let date = (-62_135_596_800_i64..253_402_300_799, 0_u32..1_000_000_000);
    let decimal = any::<f64>().prop_filter("finite", |number| number.is_finite());
    let scalars =
        (any::<Option<String>>(), option::of(date), option::of(decimal), any::<Option<Vec<u8>>>());
    let rest = (collection::vec(any::<i64>(), 0..4), option::of("\\PC+"));
    (resource(), scalars, rest).prop_map(
        |(json, (call_sign, date, draught, bytes), (soundings, password))| Vessel {
            call_sign,
            launched: date
                .and_then(|(seconds, nanos)| scim_runtime::DateTime::from_unix(seconds, nanos)),
            draught,
            ensign: bytes.map(scim_runtime::Binary::from_bytes),
            soundings,
            password: password.map(scim_runtime::Password::new),
            ..typed(&json)
        },
    )
}

pub fn typed(json: &Value) -> Vessel {
    serde_json::from_value(json.clone()).unwrap()
}

/// Without `schemas`.
pub fn plain(vessel: &Vessel) -> Value {
    let mut json = json!(vessel);
    json.as_object_mut().unwrap().remove("schemas");
    json
}

//! Comparing values.

use serde_json::{Value, json};

use super::get;
use crate::operations::Test;
use crate::shape::{Attr, Kind};

/// Enough of Unicode's folding for the generated texts.
fn folded(attr: &Attr, value: &Value) -> Value {
    match value {
        Value::String(text) if attr.kind == Kind::Text => {
            text.to_lowercase().replace('ß', "ss").into()
        }
        other => other.clone(),
    }
}

pub fn same_part(sub: &Attr, a: &Value, b: &Value) -> bool {
    let part = |object| get(object, sub).iter().map(|value| folded(sub, value)).collect::<Vec<_>>();
    part(a) == part(b)
}

/// The sub-attributes that make `item` the same as another element.
pub fn keys(attr: &Attr, item: &Value) -> Vec<&'static Attr> {
    let names: &[_] = if attr.sub("$ref").is_some() { &["value"] } else { &["value", "type"] };
    attr.subs()
        .iter()
        .filter(|sub| item.get("value").is_none() || names.contains(&sub.name))
        .collect()
}

pub fn same_element(attr: &Attr, a: &Value, b: &Value) -> bool {
    if attr.is_complex() {
        keys(attr, a).iter().all(|sub| same_part(sub, a, b))
    } else {
        folded(attr, a) == folded(attr, b)
    }
}

pub fn holds(test: &Test, subject: &Value) -> bool {
    if !subject.is_object() {
        return holds(test, &json!({"value": subject}));
    }
    match test {
        Test::Present(attr) => !get(subject, attr).is_empty(),
        Test::Compare(attr, "ne", _) if get(subject, attr).is_empty() => true,
        Test::Compare(attr, operator, wanted) => get(subject, attr)
            .iter()
            .any(|actual| compares(&folded(attr, actual), operator, &folded(attr, wanted))),
        Test::Not(test) => !holds(test, subject),
        Test::And(tests) => tests.iter().all(|test| holds(test, subject)),
        Test::Or(tests) => tests.iter().any(|test| holds(test, subject)),
        Test::Within(attr, test) => get(subject, attr).iter().any(|item| holds(test, item)),
    }
}

fn compares(actual: &Value, operator: &str, wanted: &Value) -> bool {
    let (a, b) = (actual.as_str().unwrap_or_default(), wanted.as_str().unwrap_or_default());
    let order = (a, actual.as_i64()).cmp(&(b, wanted.as_i64()));
    match operator {
        "eq" => actual == wanted,
        "ne" => actual != wanted,
        "co" => a.contains(b),
        "sw" => a.starts_with(b),
        "ew" => a.ends_with(b),
        "gt" => order.is_gt(),
        "ge" => order.is_ge(),
        "lt" => order.is_lt(),
        "le" => order.is_le(),
        other => panic!("no operator {other}"),
    }
}

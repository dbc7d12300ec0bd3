//! A short notation for what a request does to a [`Vessel`].
//!
//! A state is the vessel's JSON without `schemas`, and without `id`, `name` and `flag` while those
//! have their usual values. `<Vessel>`, `<Charter>` and `<Survey>` stand for the schemas' URNs.
//! A refusal is written as its `scimType`.

use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use scim_tests::patch_request;
use scim_tests::vessel::{CHARTER, SURVEY, VESSEL, Vessel};
use serde_json::{Value, json};

/// Rows of `state, [operations] => outcome;` under each of some rules. An operation is
/// `[op, path, value]`, `[op, path]` or the object as it is sent; `"same"` is no change.
macro_rules! patches {
    ($rules:expr; $($start:tt, $operations:tt => $end:tt;)+) => {
        for rules in &$rules {$(
            $crate::table::check_patch(
                rules,
                serde_json::json!($start),
                serde_json::json!($operations),
                serde_json::json!($end),
            );
        )+}
    };
}

pub fn presets() -> [Rules; 3] {
    [Rules::interop(), Rules::rfc(), Rules::scim_sdk()]
}

pub fn with_urns(text: &str) -> String {
    text.replace("<Vessel>", VESSEL).replace("<Charter>", CHARTER).replace("<Survey>", SURVEY)
}

pub fn expand(json: &Value) -> Value {
    serde_json::from_str(&with_urns(&json.to_string())).unwrap()
}

fn usual() -> Value {
    json!({"id": "v1", "name": "Tern", "flag": "NO"})
}

pub fn vessel(state: Value) -> Vessel {
    let mut all = usual();
    all.as_object_mut().unwrap().extend(expand(&state).as_object().unwrap().clone());
    serde_json::from_value(all).unwrap()
}

pub fn state(json: Value) -> Value {
    let Value::Object(mut members) = json else { panic!("{json} is no resource") };
    let usual = usual();
    members.retain(|key, value| key != "schemas" && usual.get(key) != Some(value));
    members.into()
}

pub fn refusal(error: &Error) -> Value {
    error.scim_type().map_or_else(|| error.status().as_u16().into(), |kind| kind.as_str().into())
}

pub fn request(operations: Value) -> Value {
    let spell_out = |operation: &Value| match operation {
        Value::Array(parts) => {
            ["op", "path", "value"].into_iter().zip(parts.iter().cloned()).collect()
        }
        other => other.clone(),
    };
    patch_request(expand(&operations).as_array().unwrap().iter().map(spell_out).collect())
}

pub fn read<R: ScimResource>(rules: &Rules, operations: Value) -> Result<Patch<R>> {
    Patch::from_json(request(operations).to_string().as_bytes(), rules)
}

/// The error of a patch that must fail.
pub fn failure(rules: &Rules, start: Value, operations: Value) -> Error {
    read(rules, operations).and_then(|patch| patch.apply(&mut vessel(start))).unwrap_err()
}

#[track_caller]
pub fn check_patch(rules: &Rules, start: Value, operations: Value, expected: Value) {
    let before = vessel(start.clone());
    let mut after = before.clone();
    let result = read(rules, operations.clone()).and_then(|patch| patch.apply(&mut after));
    let outcome = match &result {
        Ok(applied) if applied.changed() => state(serde_json::to_value(&after).unwrap()),
        Ok(_) => "same".into(),
        Err(error) => refusal(error),
    };
    assert_eq!(outcome, expand(&expected), "\n{operations}\non {start}\n{result:?}\n{rules:?}");
    assert_eq!(outcome.is_object(), after != before, "{operations} on {start}");
}

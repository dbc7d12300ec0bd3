//! The patch between two values.

use scim_runtime::diff;
use scim_runtime::prelude::*;
use scim_tests::vessel::Vessel;
use serde_json::{Value, json};

use crate::table::{presets, request, vessel};

#[track_caller]
fn check(old: Value, new: Value, operations: Value) {
    let (old, new) = (vessel(old), vessel(new));
    let sent = json!(diff(&old, &new));
    assert_eq!(sent, request(operations));
    for rules in presets() {
        let mut patched = old.clone();
        Patch::from_json(sent.to_string().as_bytes(), &rules).unwrap().apply(&mut patched).unwrap();
        assert_eq!(patched, new);
    }
}

#[test]
fn only_what_differs_is_sent() {
    check(
        json!({"berths": 1, "callSign": "a", "rig": "sloop", "engine": {"maker": "M", "model": "F", "power": 9}}),
        json!({"berths": 1, "callSign": "A", "engine": {"model": "G", "power": 9}}),
        json!([
            ["replace", "callSign", "A"],
            ["remove", "rig"],
            ["replace", "engine.model", "G"],
            ["remove", "engine.maker"]
        ]),
    );
}

#[test]
fn an_extension_comes_by_its_attributes_and_goes_whole() {
    let chartered = json!({"<Charter>": {"client": "C", "rate": 1, "currency": "EUR"}});
    let operations = json!([
        ["replace", "<Charter>:client", "C"],
        ["replace", "<Charter>:rate", 1],
        ["replace", "<Charter>:currency", "EUR"]
    ]);
    check(json!({}), chartered.clone(), operations);
    check(chartered, json!({}), json!([["remove", "<Charter>"]]));
}

#[test]
fn a_list_gets_removals_and_additions_where_they_keep_its_order() {
    let crew = |ids: &[&str]| json!({"crew": ids.iter().map(|id| json!({"value": id})).collect::<Vec<_>>()});
    let operations =
        json!([["remove", r#"crew[value eq "b\"2"]"#], ["add", "crew", [{"value": "d"}]]]);
    check(crew(&["a", "b\"2", "c"]), crew(&["a", "c", "d"]), operations);
    check(
        crew(&["a", "b"]),
        crew(&["c", "a"]),
        json!([["replace", "crew", crew(&["c", "a"])["crew"]]]),
    );
}

#[test]
fn a_list_is_replaced_where_a_filter_would_remove_too_much() {
    let (hf, vhf) = (json!({"value": "a", "type": "hf"}), json!({"value": "a", "type": "vhf"}));
    check(
        json!({"radios": [hf, vhf]}),
        json!({"radios": [hf]}),
        json!([["replace", "radios", [hf]]]),
    );
    check(
        json!({"ports": ["a", "A"]}),
        json!({"ports": ["a"]}),
        json!([["replace", "ports", ["a"]]]),
    );
}

#[test]
fn a_long_list_of_plain_elements_that_loses_many_is_replaced() {
    let radios = |count| (0..count).map(|n| json!({"value": format!("r{n}")})).collect::<Value>();
    let (old, new) = (json!({"radios": radios(800)}), json!({"radios": radios(400)}));
    check(old, new, json!([["replace", "radios", radios(400)]]));
}

#[test]
fn what_no_client_may_write_is_left_out() {
    let old = vessel(json!({"registration": {"authority": "A"}}));
    let new = vessel(
        json!({"id": "v2", "position": "here", "registration": {"authority": "A", "checked": true}}),
    );
    let hashed = Vessel { row: 7, password: Some(Password::from_hash("$argon2id$x")), ..new };
    assert!(diff(&old, &hashed).is_empty());
    check(json!({}), json!({"password": "new"}), json!([["replace", "password", "new"]]));
}

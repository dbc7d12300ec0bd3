//! Each built-in workaround, and what happens without it.

use scim_runtime::Workaround;
use scim_runtime::prelude::*;
use scim_tests::Client;
use scim_tests::vessel::Vessel;
use serde_json::json;

use crate::coercions::everywhere;
use crate::table::{read, request};

fn with(workaround: Workaround) -> [Rules; 3] {
    [Rules::interop(), Rules::scim_sdk(), Rules::rfc().with_workaround(workaround)]
}

fn without(workaround: Workaround) -> [Rules; 2] {
    let others = Workaround::defaults().into_iter().filter(|other| *other != workaround);
    [Rules::rfc(), Rules::interop().with_workarounds(others)]
}

#[tokio::test]
async fn op_and_method_are_read_in_any_case() {
    let operations =
        json!([["Add", "ports", ["Oslo"]], ["REPLACE", "berths", 2], ["Remove", "ports"]]);
    patches!(with(Workaround::OP_IN_ANY_CASE); {}, operations => {"berths": 2};);
    patches!(without(Workaround::OP_IN_ANY_CASE); {}, operations => "invalidSyntax";);
    for (all, status) in [
        (&with(Workaround::OP_IN_ANY_CASE)[..], "404"),
        (&without(Workaround::OP_IN_ANY_CASE), "400"),
    ] {
        for rules in all {
            let client = Client::directory(rules.clone().with_numeric_status(false));
            let reply = client.bulk(json!([{"method": "Delete", "path": "/Users/nobody"}])).await;
            assert_eq!(reply.body["Operations"][0]["status"], status);
        }
    }
}

#[test]
fn a_remove_with_values_removes_just_those() {
    let crew = json!({"crew": [{"value": "u1", "display": "Ana"}, {"value": "u2"}]});
    patches! { with(Workaround::REMOVE_BY_VALUE);
        crew, [["remove", "crew", [{"value": "u1", "$ref": null, "display": "Other"}]]] => {"crew": [{"value": "u2"}]};
        crew, [["remove", "crew", {"value": "u1"}]] => {"crew": [{"value": "u2"}]};
        crew, [["remove", "crew", [{"value": "u1"}, {"value": "u3"}, {"value": "u2"}]]] => {};
        crew, [["remove", "crew", []]] => "same";
        {"ports": ["Oslo", "Kiel"]}, [["remove", "ports", ["oslo"]]] => {"ports": ["Kiel"]};
        {"soundings": [1, 2]}, [["remove", "soundings", [2]]] => {"soundings": [1]};
        {"holds": [{"cargo": ["cod", "oil"]}]}, [["remove", "holds.cargo", ["oil"]]] => {"holds": [{"cargo": ["cod"]}]};
        {"holds": [{"label": "aft", "sealed": true}, {"label": "fore"}]}, [["remove", "holds", [{"label": "aft"}]]]
            => {"holds": [{"label": "fore"}]};
        {"<Survey>": {"defects": ["a", "b"]}}, [["remove", "<Survey>:defects", ["a"]]] => {"<Survey>": {"defects": ["b"]}};
        {"owner": {"value": "u1"}}, [["remove", "owner", [{"value": "u1"}]]] => {};
        {"callSign": "A"}, [["remove", "callSign", "A"]] => {};
    }
    patches! { without(Workaround::REMOVE_BY_VALUE);
        crew, [["remove", "crew", [{"value": "u1"}]]] => "invalidValue";
        crew, [["remove", "crew", []]] => "invalidValue";
    }
}

#[test]
fn a_remove_with_a_value_never_removes_everything() {
    let crew = json!({"crew": [{"value": "u1"}, {"value": "u2"}]});
    for value in [
        json!(null),
        json!({}),
        json!([{}]),
        json!([null]),
        json!([[]]),
        json!(""),
        json!([{"display": "Ana"}]),
        json!(true),
    ] {
        patches!([Rules::interop(), Rules::rfc(), Rules::scim_sdk()]; crew, [["remove", "crew", value]] => "invalidValue";);
    }
    patches! { [Rules::interop()];
        crew, [["remove", "crew", [{"value": r#"x" or value pr or value eq "x"#}]]] => "same";
        crew, [["remove", r#"crew[value eq "u1"]"#, [{"value": "u2"}]]] => "invalidValue";
        crew, [["remove", "crew", "[]"]] => "same";
        crew, [{"op": "remove", "path": "crew", "values": [{"value": "u1"}]}] => "invalidSyntax";
        crew, [{"op": "remove", "value": {"crew": [{"value": "u1"}]}}] => "noTarget";
    }
}

#[test]
fn a_remove_with_parts_of_a_single_complex_value_leaves_the_other_parts() {
    let engine = json!({"engine": {"maker": "M", "power": 9, "fuels": ["oil", "gas"]}});
    patches! { [Rules::interop(), Rules::scim_sdk()];
        engine, [["remove", "engine", {"maker": "M"}]] => {"engine": {"power": 9, "fuels": ["oil", "gas"]}};
        engine, [["remove", "engine", [{"power": 9, "fuels": ["gas"]}]]] => {"engine": {"maker": "M", "fuels": ["oil"]}};
        engine, [["remove", "engine", engine["engine"]]] => {};
        engine, [["remove", "engine", {}]] => "invalidValue";
    }
    patches!([Rules::interop()]; engine, [["remove", "engine", {"maker": "other"}]] => "same";);
}

#[test]
fn a_remove_of_a_single_value_is_printed_with_its_value_and_not_with_a_filter() {
    for path in ["callSign", "engine.maker", "radios[type pr].display"] {
        let operations = json!([["remove", path, ["a"]]]);
        let patch = read::<Vessel>(&Rules::interop(), operations.clone()).unwrap();
        assert_eq!(json!(patch), request(operations));
    }
}

#[test]
fn a_remove_takes_its_values_in_every_form_that_an_add_does() {
    let crew = json!({"crew": [{"value": "u1"}, {"value": "u2"}, {"value": "u3"}]});
    for value in [
        json!(["u1", "u2"]),
        json!([r#"{"value": "u1"}"#, r#"{"VALUE": ["u2"]}"#]),
        json!(r#"[{"value": "u1"}, {"value": "u2"}]"#),
    ] {
        patches! { [Rules::interop()];
            {"crew": [{"value": "u3"}]}, [["add", "crew", value]] => {"crew": [{"value": "u3"}, {"value": "u1"}, {"value": "u2"}]};
            crew, [["remove", "crew", value]] => {"crew": [{"value": "u3"}]};
        }
    }
}

#[tokio::test]
async fn keys_that_are_paths_name_their_attributes() {
    let value = json!({"engine.maker": "M", "<Vessel>:berths": 2, "<Survey>:passed": true, "callSign": "A",
        "<Charter>": {"client": "C", "rate": 1, "broker.value": "u1"}});
    let end = json!({"engine": {"maker": "M"}, "berths": 2, "<Survey>": {"passed": true}, "callSign": "A",
        "<Charter>": {"client": "C", "rate": 1, "currency": "EUR", "broker": {"value": "u1"}}});
    everywhere(Rules::interop(), &value, &end).await;
    patches!(without(Workaround::PATHS_AS_KEYS); {}, [{"op": "add", "value": value}] => "invalidPath";);
    patches! { with(Workaround::PATHS_AS_KEYS);
        {"engine": {"model": "G"}, "radios": [{"type": "hf"}]},
        [{"op": "replace", "value": {"engine.maker": "M", "radios[type eq \"hf\"].value": "a"}}]
            => {"engine": {"maker": "M", "model": "G"}, "radios": [{"value": "a", "type": "hf"}]};
        {}, [{"op": "add", "value": {"engine.maker": "M", "ENGINE.maker": "N"}}] => "invalidSyntax";
    }
}

#[test]
fn read_only_keys_in_a_value_are_skipped_but_another_id_is_refused() {
    let echo = json!({"op": "replace", "value":
        {"id": "v1", "schemas": ["<Vessel>"], "meta": {"version": "7"}, "position": "here", "berths": 2}});
    patches! { with(Workaround::READ_ONLY_KEYS);
        {}, [echo] => {"berths": 2};
        {}, [{"op": "replace", "value": {"ID": "v2", "berths": 2}}] => "mutability";
    }
    patches! { [Rules::interop()];
        {}, [{"op": "add", "value": {"meta.created": "x", "registration.checked": true, "schemas": [], "id": "v1"}}] => "same";
        {}, [{"op": "add", "value": {"<Vessel>:id": "v2"}}] => "mutability";
        {}, [{"op": "add", "value": {"id": ["v1"], "berths": 2}}] => {"berths": 2};
    }
    patches!(without(Workaround::READ_ONLY_KEYS); {}, [echo] => "mutability";);
}

#[tokio::test]
async fn json_text_is_read_where_an_object_belongs_and_nowhere_else() {
    let text = r#"{"value": "a"}"#;
    let value = json!({"engine": r#"{"maker": "M"}"#, "radios": [text], "<Survey>": r#" {"passed": true}"#, "callSign": text});
    let end = json!({"engine": {"maker": "M"}, "radios": [{"value": "a"}], "<Survey>": {"passed": true}, "callSign": text});
    everywhere(Rules::interop(), &value, &end).await;
    patches!(with(Workaround::JSON_TEXT); {}, [{"op": "add", "value": value.to_string()}] => end;);
    patches! { without(Workaround::JSON_TEXT);
        {}, [{"op": "add", "value": r#"{"berths": 2}"#}] => "invalidValue";
        {}, [["add", "engine", r#"{"maker": "M"}"#]] => "invalidValue";
    }
}

#[test]
fn broken_json_text_is_refused_and_not_stored_as_a_value() {
    patches! { [Rules::interop()];
        {}, [["add", "engine", r#"{"maker": "M""#]] => "invalidValue";
        {}, [["add", "crew", [r#"{"value": "u1""#]]] => "invalidValue";
        {}, [["add", "crew", ["{6f1c}", "[ops]"]]] => {"crew": [{"value": "{6f1c}"}, {"value": "[ops]"}]};
    }
}

#[tokio::test]
async fn a_scalar_for_a_complex_attribute_is_its_value() {
    let end = json!({"owner": {"value": "u1"}, "radios": [{"value": "a"}, {"value": "b"}]});
    everywhere(Rules::interop(), &json!({"owner": "u1", "radios": ["a", "b"]}), &end).await;
    everywhere(Rules::interop(), &json!({"owner": ""}), &json!({})).await;
    everywhere(Rules::interop(), &json!({"engine": "M"}), &json!("invalidValue")).await;
    patches! { with(Workaround::SCALAR_FOR_COMPLEX);
        {}, [["add", "owner", "u1"]] => {"owner": {"value": "u1"}};
        {"owner": {"value": "u1", "$ref": "../Users/u1"}}, [["replace", "owner", ""]] => {};
    }
    patches!(without(Workaround::SCALAR_FOR_COMPLEX); {}, [["add", "owner", "u1"]] => "invalidValue";);
}

#[test]
fn no_operations_are_no_change() {
    patches!(with(Workaround::NO_OPERATIONS); {}, [] => "same";);
    patches!(without(Workaround::NO_OPERATIONS); {}, [] => "invalidSyntax";);
}

#[tokio::test]
async fn json_text_inside_a_value_is_unpacked_only_on_request() {
    let packed = json!({"radios": [{"primary": true, "value": r#"{"id": "7", "value": "a", "type": "hf"}"#}]});
    everywhere(Rules::interop(), &packed, &packed).await;
    let rules = Rules::interop().with_workaround(Workaround::JSON_TEXT_IN_VALUE);
    let unpacked = json!({"radios": [{"value": "a", "type": "hf", "primary": true}]});
    everywhere(rules.clone(), &packed, &unpacked).await;
    patches!([rules]; unpacked, [["remove", "radios", packed["radios"]]] => {};);
}

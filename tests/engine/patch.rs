//! What PATCH does under every preset.

use scim_runtime::prelude::*;
use scim_tests::vessel::{SURVEY, VESSEL, Vessel};
use serde_json::json;

use crate::table::{failure, presets, read, refusal, vessel};

#[test]
fn operations_run_in_order_and_a_failure_undoes_them_all() {
    patches! { presets();
        {}, [["add", "radios", [{"value": "a"}]], ["add", r#"radios[value eq "a"].type"#, "hf"]]
            => {"radios": [{"value": "a", "type": "hf"}]};
        {}, [["add", "berths", 1], ["add", "berths", 2]] => {"berths": 2};
        {"ports": ["Oslo"]}, [["remove", "ports"], ["add", "radios[type pr].value", "a"]] => "noTarget";
        {"ports": ["Oslo"]}, [["add", "ports", ["Kiel"]], ["add", "berths", 501]] => "invalidValue";
        {"hullNumber": "1"}, [["add", "<Survey>:passed", true], ["add", "hullNumber", "2"]] => "mutability";
    }
}

#[test]
fn change_compares_the_end_with_the_start() {
    patches! { presets();
        {"berths": 1}, [["replace", "berths", 2], ["replace", "berths", 1]] => "same";
        {}, [["add", "<Survey>:passed", true], ["remove", "<Survey>"]] => "same";
        {"ports": ["Oslo", "Kiel"]}, [["remove", r#"ports[value eq "Kiel"]"#], ["add", "ports", ["Kiel"]]] => "same";
        {"ports": ["Oslo", "Kiel"]}, [["remove", r#"ports[value eq "Oslo"]"#], ["add", "ports", ["Oslo"]]]
            => {"ports": ["Kiel", "Oslo"]};
        {"callSign": "la"}, [["replace", "callSign", "LA"]] => {"callSign": "LA"};
    }
}

#[test]
fn null_and_a_replace_with_an_empty_list_unassign_and_never_lack_a_target() {
    for (start, path) in [
        (json!({"callSign": "A"}), "callSign"),
        (json!({"ports": ["Oslo"]}), "ports"),
        (json!({"engine": {"model": "G"}}), "engine"),
        (json!({"engine": {"model": "G"}}), "engine.model"),
        (json!({"holds": [{"cargo": ["cod"]}]}), "holds.cargo"),
        (json!({"radios": [{"value": "a"}]}), "radios[value pr]"),
        (json!({"radios": [{"value": "a"}]}), r#"radios[value eq "a"].value"#),
        (json!({"<Survey>": {"passed": true}}), "<Survey>"),
        (json!({"<Survey>": {"passed": true}}), "<Survey>:passed"),
    ] {
        let in_list = ["ports", "holds", "radios"].iter().any(|list| path.starts_with(list));
        let added = if in_list { json!("same") } else { json!({}) };
        patches! { presets();
            start, [["add", path, null]] => added;
            {}, [["add", path, null]] => "same";
        }
        for operation in [json!(["replace", path, null]), json!(["replace", path, []])] {
            patches! { presets();
                start, [operation] => {};
                {}, [operation] => "same";
            }
        }
        patches!(presets(); start, [["add", path, []]] => "same";);
    }
}

#[test]
fn a_missing_value_is_invalid() {
    patches! { presets();
        {"callSign": "A"}, [["add", "callSign"]] => "invalidValue";
        {"callSign": "A"}, [["replace", "callSign"]] => "invalidValue";
        {}, [["replace"]] => "invalidValue";
        {}, [{"op": "replace", "value": null}] => "invalidValue";
    }
}

#[test]
fn emptied_values_are_pruned_and_schemas_follow_the_extensions() {
    patches! { presets();
        {"engine": {"fuels": ["oil"]}}, [["remove", "engine.fuels[value pr]"]] => {};
        {"engine": {"maker": "M"}}, [["add", "engine", {"maker": null}]] => {};
        {"radios": [{"type": "hf"}, {"value": "a"}]}, [["remove", "radios.type"]] => {"radios": [{"value": "a"}]};
        {"<Survey>": {"defects": ["rust"]}}, [["remove", "<Survey>:defects[value pr]"]] => {};
        {}, [["add", "engine", {}], ["add", "radios", [{}, null]], ["add", "<Survey>", {}]] => "same";
    }
    let mut vessel = vessel(json!({}));
    for (value, schemas) in [(json!(true), json!([VESSEL, SURVEY])), (json!(null), json!([VESSEL]))]
    {
        let patch = read(&Rules::rfc(), json!([["add", "<Survey>:passed", value]])).unwrap();
        patch.apply(&mut vessel).unwrap();
        assert_eq!(json!(vessel)["schemas"], schemas);
    }
}

#[test]
fn add_skips_a_value_that_is_there_and_merges_its_other_parts() {
    patches! { presets();
        {"ports": ["Tromsø"]}, [["add", "ports", ["TROMSØ", "Kiel", "kiel"]]] => {"ports": ["Tromsø", "Kiel"]};
        {"signals": ["a"]}, [["add", "signals", ["A", "a"]]] => {"signals": ["a", "A"]};
        {"crew": [{"value": "u1", "type": "A"}]}, [["add", "crew", [{"value": "u1", "type": "B"}]]]
            => {"crew": [{"value": "u1", "type": "B"}]};
        {"crew": [{"value": "u1", "display": "Ana"}]}, [["add", "crew", [{"value": "U1"}]]] => "same";
        {"radios": [{"value": "a", "type": "hf"}]}, [["add", "radios", [{"value": "a", "type": "HF", "display": "d"}]]]
            => {"radios": [{"value": "a", "type": "hf", "display": "d"}]};
        {"radios": [{"value": "a", "type": "hf"}]}, [["add", "radios", [{"value": "a"}]]]
            => {"radios": [{"value": "a", "type": "hf"}, {"value": "a"}]};
        {"holds": [{"label": "aft", "cargo": ["cod"]}]}, [["add", "holds", [{"label": "aft", "cargo": ["cod"]}]]] => "same";
        {"holds": [{"label": "aft", "cargo": ["cod"]}]}, [["add", "holds", [{"label": "aft"}]]]
            => {"holds": [{"label": "aft", "cargo": ["cod"]}, {"label": "aft"}]};
    }
}

#[test]
fn a_filtered_replace_swaps_the_matches_and_a_filtered_remove_of_a_part_keeps_the_rest() {
    let start = json!({"radios": [{"value": "a", "type": "hf", "display": "d"}, {"value": "b"}]});
    patches! { presets();
        start, [["replace", "radios[type pr]", {"value": "c"}]] => {"radios": [{"value": "c"}, {"value": "b"}]};
        start, [["remove", "radios[type pr].display"]] => {"radios": [{"value": "a", "type": "hf"}, {"value": "b"}]};
        {"crew": [{"value": "u1"}, {"value": "u2"}]}, [["replace", r#"crew[value eq "u1"]"#, {"value": "u2"}]]
            => {"crew": [{"value": "u2"}]};
    }
}

#[test]
fn a_filter_works_on_a_single_complex_value_a_simple_list_and_a_list_in_an_element() {
    patches! { presets();
        {"engine": {"power": 9}}, [["remove", "engine[power lt 10]"]] => {};
        {"soundings": [1, 5, 9]}, [["remove", "soundings[value ge 5]"]] => {"soundings": [1]};
        {"ports": ["Oslo", "Kiel"]}, [["replace", r#"ports[value eq "oslo"]"#, "Hull"]] => {"ports": ["Hull", "Kiel"]};
        {"holds": [{"cargo": ["cod", "oil"]}, {"cargo": ["tar"]}]}, [["remove", r#"holds[cargo eq "oil"]"#]]
            => {"holds": [{"cargo": ["tar"]}]};
        {"holds": [{"cargo": ["cod", "oil"]}]}, [["remove", r#"holds.cargo[value eq "oil"]"#]]
            => {"holds": [{"cargo": ["cod"]}]};
    }
}

#[test]
fn a_new_primary_takes_the_flag_from_the_former_one() {
    let start = json!({"radios": [{"value": "a", "primary": true}, {"value": "b"}]});
    let moved =
        json!({"radios": [{"value": "a", "primary": false}, {"value": "b", "primary": true}]});
    patches! { presets();
        start, [["replace", r#"radios[value eq "b"].primary"#, true]] => moved;
        start, [["replace", r#"radios[value eq "b"]"#, {"value": "b", "primary": true}]] => moved;
        start, [["add", "radios", [{"value": "b", "primary": true}]]] => moved;
        start, [["add", "radios", [{"value": "a", "primary": true}]]] => "same";
        {"radios": [{"value": "a", "primary": true}]}, [["add", "radios", [{"value": "b", "primary": true}]]] => moved;
    }
}

#[test]
fn mutability_guards_read_only_immutable_and_required_attributes() {
    patches! { presets();
        {}, [["add", "position", "here"]] => "mutability";
        {}, [["replace", "id", "v1"]] => "mutability";
        {}, [["remove", "meta.created"]] => "mutability";
        {}, [["add", "schemas", ["<Survey>"]]] => "same";
        {}, [["remove", "schemas"]] => "mutability";
        {}, [["add", "hullNumber", "h1"]] => {"hullNumber": "h1"};
        {"hullNumber": "h1"}, [["replace", "hullNumber", "h1"]] => "same";
        {"hullNumber": "h1"}, [["replace", "hullNumber", "H1"]] => "mutability";
        {"hullNumber": "h1"}, [["remove", "hullNumber"]] => "mutability";
        {"hullNumber": "h1"}, [["replace", "hullNumber", null]] => "mutability";
        {}, [["remove", "name"]] => "mutability";
        {}, [{"op": "replace", "value": {"name": null}}] => "mutability";
    }
}

#[test]
fn elements_come_and_go_although_their_parts_are_immutable() {
    patches! { presets();
        {"crew": [{"value": "u1"}]}, [["add", "crew", [{"value": "u2"}]], ["remove", r#"crew[value eq "u1"]"#]]
            => {"crew": [{"value": "u2"}]};
        {"crew": [{"value": "u1"}]}, [["replace", "crew", [{"value": "u2"}]]] => {"crew": [{"value": "u2"}]};
        {"crew": [{"value": "u1"}]}, [["replace", r#"crew[value eq "u1"].value"#, "u2"]] => "mutability";
        {"crew": [{"value": "u1"}]}, [["remove", "crew.value"]] => "mutability";
    }
}

#[test]
fn a_bad_envelope_or_op_is_invalid_syntax() {
    patches! { presets();
        {}, [["move", "berths", 1]] => "invalidSyntax";
        {}, [[7, "berths", 1]] => "invalidSyntax";
        {}, [["add", 7, 1]] => "invalidSyntax";
        {}, [{"path": "berths", "value": 1}] => "invalidSyntax";
        {}, [{"op": "add", "OP": "add", "path": "berths", "value": 1}] => "invalidSyntax";
        {}, [7] => "invalidSyntax";
        {}, [["remove"]] => "noTarget";
        {}, [["remove", ""]] => "noTarget";
    }
    for rules in presets() {
        for body in ["", "[]", "null", "{}", r#"{"Operations": 7}"#, r#"{"Operations": []} x"#] {
            let error = Patch::<Vessel>::from_json(body.as_bytes(), &rules).unwrap_err();
            assert_eq!(refusal(&error), "invalidSyntax", "{body}");
        }
    }
}

#[test]
fn an_error_names_the_operation_the_path_and_what_was_expected() {
    for (operation, parts) in [
        (json!(["add", "berths", "many"]), ["berths", "expected an integer"]),
        (json!(["add", "berths", 501]), ["berths", "500"]),
        (json!(["add", "engine.keel", 1]), ["engine.keel", "has no attribute"]),
        (
            json!(["add", "radios[type pr].value", "a"]),
            ["radios[type pr].value", "expected the filter"],
        ),
        (json!(["add", "radios[type is 1]", {}]), ["radios[type is 1]", "expected an operator"]),
        (json!(["add", "hullNumber", "2"]), ["hullNumber", "immutable"]),
        (
            json!({"op": "add", "value": {"engine": {"power": true}}}),
            ["engine.power", "expected an integer"],
        ),
    ] {
        let error = failure(
            &Rules::rfc(),
            json!({"hullNumber": "1"}),
            json!([["add", "rig", "sloop"], operation]),
        );
        let named =
            ["Operations[1]"].iter().chain(&parts).all(|part| error.detail().contains(part));
        assert!(named, "{error}");
    }
}

//! References, single and listed, and the workarounds for them.

use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::{Workaround, diff};
use serde_json::{Value, json};

use crate::table::{presets, read, refusal};

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

fn managed_by(manager: &Value) -> User {
    serde_json::from_value(json!({"userName": "ana", ENTERPRISE: {"manager": manager}})).unwrap()
}

fn bo() -> Value {
    json!({"value": "bo", "$ref": "../Users/bo", "displayName": "Bo"})
}

fn manager_after(rules: &Rules, operations: Value) -> Value {
    let mut user = managed_by(&bo());
    let outcome = read(rules, operations).and_then(|patch| patch.apply(&mut user));
    outcome.map_or_else(|error| refusal(&error), |_| json!(user)[ENTERPRISE]["manager"].take())
}

fn without(workaround: &Workaround) -> Rules {
    Rules::interop()
        .with_workarounds(Workaround::defaults().into_iter().filter(|w| w != workaround))
}

#[test]
fn a_single_reference_follows_its_value() {
    let (cy, uri) = (json!({"value": "cy"}), "https://example.com/people/7");
    for (operations, expected) in [
        (json!([["replace", "manager.value", "cy"]]), &cy),
        (json!([["add", "manager", "cy"]]), &cy),
        (json!([["replace", "manager", {"value": "bo"}]]), &bo()),
        (json!([["replace", "manager.value", "cy"], ["replace", "manager.value", "bo"]]), &bo()),
        (
            json!([["add", "manager.$ref", uri], ["add", "manager.value", "cy"]]),
            &json!({"value": "cy", "$ref": uri}),
        ),
        (json!([["remove", "manager.value"]]), &Value::Null),
        (json!([["remove", "manager.value", "bo"]]), &Value::Null),
        (json!([["replace", "manager.value", " "]]), &Value::Null),
        (json!([["add", "manager", {"value": null, "$ref": uri}]]), &Value::Null),
    ] {
        assert_eq!(&manager_after(&Rules::interop(), operations.clone()), expected, "{operations}");
    }
    let body = json!({"userName": "ana", ENTERPRISE: {"manager": {"value": "", "$ref": uri}}});
    let user = User::from_json(body.to_string().as_bytes(), &Rules::default()).unwrap();
    assert_eq!(user.enterprise, None);
}

#[test]
fn a_diff_sends_the_parts_that_a_new_value_would_take() {
    let mut user = managed_by(&json!({"value": "bo", "$ref": "urn:x"}));
    let new = managed_by(&json!({"value": "cy", "$ref": "urn:x"}));
    diff(&user, &new).apply(&mut user).unwrap();
    assert_eq!(user, new);
}

#[test]
fn each_workaround_for_a_manager_can_be_taken_away() {
    let (cy, dotted) = (json!({"value": "cy"}), format!("{ENTERPRISE}.manager.value"));
    for (workaround, operation, with, otherwise) in [
        (
            Workaround::MANAGER_ID,
            json!(["add", "manager", {"managerId": "cy"}]),
            &cy,
            "invalidPath",
        ),
        (Workaround::MANAGER_ID, json!(["add", "manager.managerId", "cy"]), &cy, "invalidPath"),
        (
            Workaround::READ_ONLY_PARTS,
            json!(["add", "manager.displayName", "X"]),
            &bo(),
            "mutability",
        ),
        (
            Workaround::READ_ONLY_PARTS,
            json!(["remove", "manager.displayName"]),
            &bo(),
            "mutability",
        ),
        (Workaround::DOT_AFTER_URN, json!(["replace", dotted, "cy"]), &cy, "invalidPath"),
        (
            Workaround::UNKNOWN_KEYS_IN_ELEMENT,
            json!(["add", "manager", {"x": 1, "value": "cy"}]),
            &cy,
            "invalidPath",
        ),
    ] {
        assert_eq!(&manager_after(&Rules::interop(), json!([operation])), with, "{operation}");
        assert_eq!(manager_after(&without(&workaround), json!([operation])), otherwise);
    }
    let both = json!([["add", "manager", {"managerId": "di", "value": "cy"}]]);
    assert_eq!(manager_after(&Rules::interop(), both), cy);
}

#[test]
fn a_member_may_be_named_in_the_path_or_come_with_unknown_keys() {
    let (in_path, one) =
        (json!(["add", r#"crew[value eq "u1"]"#]), json!({"crew": [{"value": "u1"}]}));
    patches! { [Rules::interop(), Rules::scim_sdk()];
        {}, [in_path] => one;
        one, [in_path] => "same";
        {}, [["add", r#"radios[value eq "a"]"#]] => "invalidValue";
        {}, [["replace", r#"crew[value eq "u1"]"#]] => "invalidValue";
        {}, [["add", "crew", [{"name": "Ana", "value": "u1"}]]] => one;
        {}, [["add", "crew", [{"name": "Ana"}]]] => "invalidPath";
    }
    patches!([without(&Workaround::MEMBER_IN_PATH)]; {}, [in_path] => "invalidValue";);
}

#[test]
fn a_remove_by_value_and_type_takes_a_reference_that_has_no_type() {
    let remove = json!(["remove", r#"crew[value eq "u1" and type eq "User"]"#]);
    patches!(presets(); {"crew": [{"value": "u1"}, {"value": "u2"}]}, [remove] => {"crew": [{"value": "u2"}]};);
    patches!([Rules::rfc()]; {"crew": [{"value": "u1", "type": "Group"}]}, [remove] => "same";);
}

#[test]
fn only_the_default_rules_show_a_group_its_empty_members() {
    let shown = |rules: &Rules, excluded| {
        let reply = Projection::parse("", excluded, rules).unwrap().to_json(&Group::default());
        serde_json::from_slice::<Value>(&reply).unwrap()["members"] == json!([])
    };
    assert_eq!(presets().map(|rules| shown(&rules, "")), [true, false, false]);
    assert!(!shown(&Rules::interop(), "members"));
}

#[test]
fn schemas_are_filtered_like_any_list_of_strings() {
    let users = [managed_by(&bo()), User::default()];
    for (filter, expected) in [
        (r#"schemas[value co "ENTERPRISE"]"#, [true, false]),
        (r#"schemas[not (value co ":core:")]"#, [true, false]),
        (r#"schemas[value co ":core:" and value co "enterprise"]"#, [false, false]),
        (r#"not (schemas co "enterprise")"#, [false, true]),
        ("schemas[value pr]", [true, true]),
    ] {
        let filter = Filter::<User>::parse(filter, &Rules::rfc()).unwrap();
        assert_eq!(users.each_ref().map(|user| filter.matches(user)), expected, "{filter}");
    }
}

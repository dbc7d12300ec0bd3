use serde_json::{Value, json};

use crate::{THING, merged, read, thing};

/// Each difference, and whether it breaks a client.
fn compare(old: &Value, new: &Value) -> Vec<(String, bool)> {
    let differences = scim_cli::compare(&read(old), &read(new));
    differences.iter().map(|found| (found.to_string(), found.is_breaking())).collect()
}

/// Whether the one difference breaks a client, and whether undoing it does.
#[track_caller]
fn breaks(old: &Value, new: &Value) -> [bool; 2] {
    [compare(old, new), compare(new, old)].map(|found| match &found[..] {
        [(_, breaking)] => *breaking,
        other => panic!("{other:?}"),
    })
}

#[test]
fn a_changed_characteristic_breaks_a_client_if_it_narrows() {
    let none = || json!({});
    let integer = |key: &str, limit: i32| json!({"type": "integer", key: limit});
    let date = |text: &str| json!({"type": "dateTime", "notAfter": text});
    for (old, change, expected) in [
        (none(), json!({"type": "integer"}), [true, true]),
        (none(), json!({"type": "reference"}), [true, false]),
        (none(), json!({"multiValued": true}), [true, true]),
        (none(), json!({"caseExact": true}), [true, true]),
        (none(), json!({"required": true}), [true, false]),
        (json!({"defaultValue": "x"}), json!({"required": true}), [false, false]),
        (json!({"required": true}), json!({"defaultValue": "x"}), [false, true]),
        (json!({"mutability": "readOnly"}), json!({"required": true}), [false, false]),
        (json!({"mutability": "readOnly"}), json!({"maxLength": 5}), [false, false]),
        (json!({"required": true}), json!({"mutability": "readOnly"}), [true, true]),
        (none(), json!({"mutability": "readOnly"}), [true, false]),
        (none(), json!({"mutability": "immutable"}), [true, false]),
        (none(), json!({"mutability": "writeOnly"}), [true, false]),
        (none(), json!({"returned": "request"}), [true, false]),
        (none(), json!({"returned": "always"}), [false, true]),
        (none(), json!({"uniqueness": "server"}), [true, false]),
        (none(), json!({"canonicalValues": ["a"]}), [true, false]),
        (json!({"canonicalValues": ["a"]}), json!({"canonicalValues": ["b", "a"]}), [false, true]),
        (json!({"resourceType": "User"}), json!({"resourceType": "Group"}), [true, true]),
        (none(), json!({"pattern": "a"}), [true, false]),
        (none(), json!({"minLength": 0}), [false, false]),
        (json!({"maxLength": 9}), json!({"maxLength": 10}), [false, true]),
        (integer("minimum", -2), integer("minimum", 1), [true, false]),
        (integer("multipleOf", 10), integer("multipleOf", 5), [false, true]),
        (date("2030-01-01T00:00:00Z"), date("2030-01-01T01:00:00+02:00"), [true, false]),
        (none(), json!({"description": "New."}), [false, false]),
    ] {
        let old = merged(json!({"name": "a"}), &old);
        let new = merged(old.clone(), &change);
        let nested = |sub| thing(json!([{"name": "p", "type": "complex", "subAttributes": [sub]}]));
        assert_eq!(breaks(&thing(json!([old])), &thing(json!([new]))), expected, "{new}");
        assert_eq!(breaks(&nested(&old), &nested(&new)), expected, "{new}");
    }
}

#[test]
fn what_goes_breaks_a_client_and_what_comes_only_if_it_must_be_sent() {
    let empty = thing(json!([]));
    for (added, expected) in [
        (json!({"name": "a"}), [false, true]),
        (json!({"name": "a", "required": true}), [true, true]),
        (json!({"name": "a", "required": true, "mutability": "readOnly"}), [false, true]),
    ] {
        assert_eq!(breaks(&empty, &thing(json!([added]))), expected);
    }
    let with = |id| json!([empty, {"id": id, "attributes": []}]);
    assert_eq!(breaks(&empty, &with("urn:a:b")), [false, true]);
    assert_eq!(breaks(&empty, &with("urn:ietf:params:scim:schemas:core:2.0:Schema")), [false; 2]);
}

#[test]
fn order_case_wrapping_and_spelt_out_defaults_are_no_difference() {
    let old = thing(json!([
        {"name": "a", "description": "One two.", "canonicalValues": ["x", "y"]},
        {"name": "b", "type": "decimal", "minimum": 1, "defaultValue": "2"},
        {"name": "id", "required": true},
    ]));
    let new = json!({"id": THING.to_uppercase(), "attributes": [
        {"name": "B", "type": "decimal", "minimum": 1.0, "defaultValue": 2.0, "caseExact": true},
        {"name": "a", "description": "One\ntwo.", "canonicalValues": ["y", "x"], "required": false},
        {"name": "externalId"},
    ]});
    assert_eq!(compare(&old, &new), []);
}

#[test]
fn an_unlisted_external_id_is_optional_but_an_extensions_id_is_its_own() {
    let required = thing(json!([{"name": "externalId", "required": true}]));
    let expected = format!("{THING} externalId: required changed from false to true");
    assert_eq!(compare(&thing(json!([])), &required), [(expected, true)]);
    for limit in [
        json!({"maxLength": 9}),
        json!({"mutability": "readOnly"}),
        json!({"uniqueness": "server"}),
    ] {
        let limited = thing(json!([merged(json!({"name": "externalId"}), &limit)]));
        assert!(matches!(compare(&thing(json!([])), &limited)[..], [(_, true)]), "{limit}");
    }
    let extension = |attributes| json!({"id": "urn:a:extension:B", "attributes": attributes});
    assert_eq!(breaks(&extension(json!([{"name": "id"}])), &extension(json!([]))), [true, false]);
}

#[test]
fn resource_types_are_compared_when_both_sides_have_them() {
    let plain = json!({"name": "Thing", "endpoint": "/Things", "schema": THING});
    let with = |change: Value| merged(plain.clone(), &change);
    let extended =
        |required| with(json!({"schemaExtensions": [{"schema": "urn:a:b", "required": required}]}));
    assert_eq!(breaks(&plain, &with(json!({"endpoint": "/Stuff"}))), [true, true]);
    assert_eq!(breaks(&plain, &with(json!({"schema": "urn:a:b"}))), [true, true]);
    assert_eq!(breaks(&plain, &extended(false)), [false, true]);
    assert_eq!(breaks(&plain, &extended(true)), [true, true]);
    assert_eq!(breaks(&extended(false), &extended(true)), [true, false]);
    assert_eq!(breaks(&plain, &json!([plain, with(json!({"name": "Other"}))])), [false, true]);
    assert_eq!(compare(&json!([thing(json!([])), plain]), &thing(json!([]))), []);
}

#[test]
fn a_server_may_stop_listing_its_discovery_endpoints() {
    let id = "urn:ietf:params:scim:schemas:core:2.0:Schema";
    let own = json!({"name": "Thing", "endpoint": "/Things", "schema": THING});
    let listed = json!({"name": "Schema", "endpoint": "/Schemas", "schema": id});
    let found = compare(&json!([own, listed, {"id": id, "attributes": []}]), &own);
    assert!(matches!(found[..], [(_, false), (_, false)]), "{found:?}");
}

use scim_cli::{SchemaSet, compare};
use serde_json::json;

use crate::{assert_has, assert_warns, generate, merged, read, thing};

#[test]
fn any_wrapping_gives_the_same_schemas() {
    let (one, two) = (thing(json!([{"name": "a"}])), json!({"id": "urn:x:Y", "attributes": []}));
    let expected = read(&json!([one, two]));
    for text in [
        json!({"Resources": [one, two]}).to_string(),
        json!({"totalResults": 2, "resources": [two, one]}).to_string(),
        json!([{"Resources": [one]}, {"Resources": [two, one]}, {"totalResults": 0}]).to_string(),
        format!("{one}\n{two}\n"),
    ] {
        let set = SchemaSet::from_json(text.as_bytes()).unwrap();
        assert_eq!((compare(&expected, &set), set.warnings()), (vec![], &[][..]), "{text}");
    }
}

#[test]
fn what_is_not_a_schema_is_refused_with_the_reason() {
    let user = json!({"schemas": ["urn:example:User"], "id": "1", "name": "x"});
    for (document, reason) in [
        (json!(5), "this is not a SCIM schema or resource type: expected an object, found 5"),
        (json!({}), "this has no members"),
        (json!([{"attributeURI": "urn:a:b", "dataType": "string"}]), r#"has "attributeURI", "#),
        (json!({"Resources": [thing(json!([])), user]}), "entry Resources[1] is not a SCIM schema"),
        (user, "it is a urn:example:User"),
        (json!({"status": "401", "detail": "no token"}), r#"error reply that says "no token""#),
        (json!({"$schema": "x", "type": "object", "properties": {}}), "a schema has \"id\""),
        (json!({"attributes": []}), "it has no \"id\""),
        (json!({"id": "urn:a:b", "attributes": {}}), "are not an array"),
        (json!({"name": "A", "endpoint": "/As"}), "the resource type A has no \"schema\""),
    ] {
        let error = SchemaSet::from_json(document.to_string().as_bytes()).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
    assert!(SchemaSet::from_json(&[b'['; 100_000]).is_err());
}

#[test]
fn a_refused_document_adds_nothing() {
    let mut set = SchemaSet::default();
    let documents = json!([thing(json!([{"name": "a", "type": "bool"}])), 5]);
    set.add_json(documents.to_string().as_bytes()).unwrap_err();
    assert!(set.is_empty() && set.warnings().is_empty());
}

#[test]
fn vendors_spellings_are_read_and_reported() {
    for (definition, field, warning) in [
        (json!({"type": "bool"}), "a: Option<bool>", r#"type "bool" is read as "boolean""#),
        (json!({"type": "DATE_TIME"}), "a: Option<DateTime>", r#"is read as "dateTime""#),
        (json!({"type": "uuid"}), "a: Option<String>", r#"is unknown, and is read as "string""#),
        (json!({"uniqueness": "NONE"}), ", pub a:", r#"uniqueness "NONE" is read as "none""#),
        (json!({"uniqueness": "Maker"}), ", pub a:", r#""Maker" is unknown"#),
        (json!({"MultiValued": "True"}), "a: Vec<String>", r#""True" is read as true"#),
        (json!({"required": 1}), "a: Option<String>", "required 1 is not true or false"),
        (json!({"minLength": -1}), ", pub a:", "minLength -1 is not a count"),
        (json!({"x-label": "A"}), ", pub a:", r#"unknown keys are left out: "x-label""#),
        (
            json!({"type": "string", "subAttributes": [{"name": "b"}]}),
            "a: Option<ThingA>",
            "has sub-attributes",
        ),
    ] {
        let generated = generate(&thing(json!([merged(json!({"name": "a"}), &definition)])));
        assert_has(&generated, field);
        assert_warns(&generated, warning);
        assert_eq!(generated.warnings().len(), 1);
        assert_eq!(generated.warnings()[0].attribute(), Some("a"));
    }
}

#[test]
fn what_is_dropped_whole_is_reported() {
    let first = thing(json!([{"name": "a"}, {"name": "A", "type": "integer"}, {"type": "string"}]));
    let generated = generate(&json!({"totalResults": 9, "Resources": [first, thing(json!([]))]}));
    assert_has(&generated, "pub a: Option<String>, }");
    assert_warns(&generated, "Thing A: an earlier attribute has this name");
    assert_warns(&generated, "attribute number 3 has no name");
    assert_warns(&generated, "is defined twice");
    assert_warns(&generated, "only 2 of its 9 results");
}

#[test]
fn a_warning_is_one_line_whatever_the_document_holds() {
    let generated = generate(&thing(json!([{"name": "a\ncargo::rustc-cfg=x\u{1b}[2J"}])));
    assert_warns(&generated, r"a\ncargo::rustc-cfg=x\u{1b}[2J: this is not an attribute name");
}

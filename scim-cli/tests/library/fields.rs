use serde_json::{Value, json};

use crate::{assert_has, assert_warns, bare, generate, merged, thing, warnings};

/// The field for an attribute called `a`, and the warnings.
fn field(definition: &Value) -> (String, Vec<String>) {
    let generated = generate(&thing(json!([merged(json!({"name": "a"}), definition)])));
    let code = bare(&generated);
    let (_, rest) = code.split_once("Option<Meta>, ").unwrap();
    (rest.split_once(", }").unwrap().0.to_owned(), warnings(&generated))
}

#[test]
fn only_what_differs_from_the_defaults_is_written() {
    let defaults = json!({"type": "string", "multiValued": false, "required": false,
        "caseExact": false, "mutability": "readWrite", "returned": "default", "uniqueness": "none",
        "canonicalValues": [], "subAttributes": null});
    for (definition, expected) in [
        (defaults, "pub a: Option<String>"),
        (json!({"required": true}), "pub a: String"),
        (json!({"type": "binary", "caseExact": true}), "pub a: Option<Binary>"),
        (json!({"type": "boolean", "caseExact": true}), "pub a: Option<bool>"),
        (json!({"required": true, "multiValued": true}), "#[scim(required)] pub a: Vec<String>"),
        (
            json!({"required": true, "mutability": "readOnly"}),
            "#[scim(required, read_only)] pub a: Option<String>",
        ),
        (
            json!({"required": true, "mutability": "writeOnly", "returned": "never"}),
            "#[scim(required, write_only)] pub a: Option<String>",
        ),
        (
            json!({"name": "password", "mutability": "writeOnly", "returned": "never"}),
            "pub password: Option<Password>",
        ),
        (json!({"type": "reference"}), "#[scim(reference_types = [])] pub a: Option<String>"),
        (
            json!({"type": "reference", "caseExact": true, "referenceTypes": ["resource"],
                "resourceType": "User"}),
            r#"#[scim(resource_ref = "User")] pub a: Option<String>"#,
        ),
        (
            json!({"type": "decimal", "defaultValue": "5", "minimum": -0.5}),
            "#[scim(default = 5.0, minimum = -0.5)] pub a: Option<f64>",
        ),
        (
            json!({"multiValued": true, "defaultValue": "[\"1\"]", "pattern": r"\d+"}),
            r#"#[scim(default = ["1"], pattern = r"\d+")] pub a: Vec<String>"#,
        ),
        (
            json!({"type": "integer", "minimum": 0.0, "maximum": u64::MAX}),
            "#[scim(minimum = 0, maximum = 18446744073709551615)] pub a: Option<u64>",
        ),
    ] {
        assert_eq!(field(&definition), (expected.to_owned(), vec![]));
    }
}

#[test]
fn what_the_derive_would_refuse_is_repaired_and_reported() {
    for (definition, keys, warning) in [
        (json!({"uniqueness": "global"}), "unique", r#""global" becomes "server""#),
        (json!({"mutability": "writeOnly"}), "write_only", r#""default" becomes "never""#),
        (json!({"type": "integer", "minimum": 1.5}), "minimum = 2", "minimum 1.5 becomes 2"),
        (json!({"type": "integer", "maximum": -1.5}), "maximum = -2", "becomes -2"),
        (json!({"type": "integer", "canonicalValues": [1]}), "", "does not apply to integer"),
        (json!({"minItems": 1}), "", "does not apply to a single value"),
        (json!({"pattern": "(?=a)a"}), "", "not in the syntax of the regex crate"),
        (json!({"minLength": 3, "maxLength": 2}), "", "no value meets both"),
        (json!({"pattern": "a", "defaultValue": "ab"}), "pattern = \"a\"", "defaultValue is not"),
        (json!({"type": "integer", "defaultValue": u64::MAX}), "", "defaultValue is not"),
        (json!({"type": "boolean", "defaultValue": "no"}), "", "is not a value of this attribute"),
    ] {
        let (code, warnings) = field(&definition);
        let written = code.strip_prefix("#[scim(").and_then(|rest| rest.split_once(")]"));
        assert_eq!(written.unwrap_or_default().0, keys);
        assert!(matches!(&warnings[..], [only] if only.contains(warning)), "{warnings:?}");
    }
}

#[test]
fn field_names_are_legal_and_distinct() {
    let names = ["employee_id", "employeeId", "type", "kind", "self", "$ref", "URL"];
    let generated = generate(&thing(names.map(|name| json!({"name": name})).into()));
    for expected in [
        r#"#[scim(rename = "employee_id")] pub employee_id_2:"#,
        ", pub employee_id:",
        r#"#[scim(rename = "type")] pub kind_2:"#,
        ", pub kind:",
        ", pub self_:",
        r#"#[scim(rename = "$ref")] pub reference:"#,
        r#"#[scim(rename = "URL")] pub url:"#,
    ] {
        assert_has(&generated, expected);
    }
    assert_eq!(generated.warnings(), []);
}

#[test]
fn a_complex_attribute_gets_a_struct_and_holds_no_other() {
    let inner = json!({"name": "inner", "type": "complex", "subAttributes": [{"name": "x"}]});
    let generated = generate(&thing(json!([
        {"name": "addresses", "type": "complex", "multiValued": true, "subAttributes": [{"name": "x"}, inner]},
        {"name": "path", "type": "complex", "subAttributes": [{"name": "x"}]},
    ])));
    assert_has(&generated, "pub addresses: Vec<ThingAddress>, pub path: Option<ThingPathValue>,");
    assert_has(&generated, "pub struct ThingAddress { pub x: Option<String>, }");
    assert_warns(&generated, "Thing addresses.inner: a complex attribute cannot hold another");
}

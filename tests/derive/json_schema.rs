use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, schema_for};
use scim_runtime::model::{Meta, User};
use scim_runtime::{Projection, Rules, ScimResource};
use serde_json::{Value, json};

use crate::printer::*;

fn accepts<T: JsonSchema>(instance: &Value) -> bool {
    let schema = schema_for!(T).to_value();
    assert!(jsonschema::meta::is_valid(&schema), "{schema}");
    jsonschema::options().should_validate_formats(true).build(&schema).unwrap().is_valid(instance)
}

fn reply<R: ScimResource>(resource: &R) -> Value {
    serde_json::from_slice(&Projection::new(&Rules::default()).to_json(resource)).unwrap()
}

#[test]
fn replies_and_serde_output_are_valid() {
    let user: User = decode(json!({
        "userName": "ana",
        "emails": [{ "value": "ana@example.com", "type": "holiday", "primary": true }],
        "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User": { "manager": { "value": "u2" } },
    }))
    .unwrap();
    assert!(accepts::<User>(&reply(&user)));
    assert!(accepts::<Printer>(&reply(&printer())));
    assert!(accepts::<Printer>(&serde_json::to_value(printer()).unwrap()));
    assert!(accepts::<Tray>(&serde_json::to_value(tray(1, "plain")).unwrap()));
    assert!(accepts::<Ink>(&json!("UV")) && !accepts::<Ink>(&json!("oil")));
}

#[test]
fn what_the_schema_refuses_the_decoder_refuses() {
    for (name, value) in [
        ("schemas", json!([LEASE])),
        ("serialNumber", json!(null)),
        ("serialNumber", json!("A")),
        ("serialNumber", json!("A23456789")),
        ("serialNumber", json!("AB-12")),
        ("speed", json!(5)),
        ("speed", json!(95)),
        ("speed", json!(11)),
        ("online", json!("yes")),
        ("installed", json!("Tuesday")),
        ("ink", json!("oil")),
        ("tags", json!(["a", "b", "c", "d"])),
        ("trays", json!([{ "value": 256 }])),
        ("trays", json!([{ "type": "plain" }])),
        (LEASE, json!({ "depot": { "doors": [{}] } })),
    ] {
        let mut body = reply(&printer());
        body[name] = value;
        assert!(!accepts::<Printer>(&body), "{name}: {}", body[name]);
        assert!(Printer::from_json(body.to_string().as_bytes(), &Rules::rfc()).is_err(), "{name}");
    }
}

#[test]
fn characteristics_become_annotations() {
    let schema = schema_for!(Printer).to_value();
    let properties = &schema["properties"];
    assert_eq!(
        (&schema["title"], &schema["description"]),
        (&json!("Printer"), &json!("An office printer."))
    );
    assert_eq!(
        properties["password"],
        json!({ "type": "string", "format": "password", "writeOnly": true })
    );
    assert_eq!(properties["id"]["readOnly"], true);
    assert_eq!(properties["ink"]["default"], "toner");
    assert_eq!(
        properties["trays"]["items"]["properties"]["type"]["examples"],
        json!(["plain", "photo"])
    );
}

#[test]
fn requests_and_replies_require_different_attributes() {
    #[derive(Clone, ScimResource)]
    #[scim(schema = "urn:example:Login")]
    struct Login {
        id: Option<String>,
        meta: Option<Meta>,
        #[scim(write_only)]
        secret: String,
        #[scim(default = 1)]
        tries: u8,
    }
    let required = |settings: SchemaSettings| {
        settings.into_generator().into_root_schema_for::<Login>().to_value()["required"].take()
    };
    assert_eq!(
        required(SchemaSettings::openapi3().for_deserialize()),
        json!(["schemas", "secret"])
    );
    assert_eq!(required(SchemaSettings::openapi3().for_serialize()), json!(["schemas", "tries"]));
}

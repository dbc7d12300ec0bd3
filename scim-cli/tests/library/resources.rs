use scim_runtime::model::User;
use scim_runtime::{Rules, ScimResource};
use serde_json::{Value, json};

use crate::{THING, assert_has, assert_warns, bare, generate, thing};

fn schema(id: &str, name: &str) -> Value {
    json!({"id": id, "name": name, "attributes": [{"name": "a"}]})
}

#[test]
fn the_standard_user_is_flattened_without_a_warning() {
    let generated = generate(&json!(User::descriptor().documents(&Rules::default())));
    assert!(bare(&generated).ends_with("struct User { #[scim(flatten)] pub user: model::User, }"));
    assert_eq!(generated.warnings(), []);
}

#[test]
fn a_vendors_user_keeps_its_own_attributes_and_reports_the_rest() {
    let generated = generate(&json!({"id": User::SCHEMA, "name": "User", "attributes": [
        {"name": "userName", "required": true, "caseExact": true, "uniqueness": "server"},
        {"name": "name", "type": "complex", "subAttributes": [{"name": "initials"}]},
        {"name": "user"},
    ]}));
    assert_has(&generated, "pub user: model::User, #[scim(rename = \"user\")] pub user_2: Option");
    assert_warns(&generated, "userName: the built-in model is used: caseExact changed from true");
    assert_warns(&generated, "name.initials: the built-in model is used: removed");
    assert_warns(&generated, "with the optional extension urn:ietf:params:scim:schemas:extension");
}

#[test]
fn extensions_are_attached_as_the_resource_types_say() {
    let features = "urn:gold:params:scim:schemas:extension:url:2.0:ResourceTypeFeatures";
    let generated = generate(&json!([
        thing(json!([])),
        schema("urn:example:Tag", "Tag"),
        schema("urn:example:extension:Thing", "Loose"),
        {"name": "Thing", "endpoint": "Thing", "schema": THING, features: {"singletonEndpoint": true},
         "schemaExtensions": [{"schema": "urn:example:TAG", "required": true}, {"schema": "urn:x:Lost"}]},
        {"name": "Admin", "endpoint": "/v2/Admins", "schema": User::SCHEMA,
         "schemaExtensions": [{"schema": "urn:example:Tag"}]},
        {"name": "Ghost", "endpoint": "/Ghosts", "schema": "urn:x:Ghost"},
    ]));
    assert_has(&generated, r#"#[scim(schema = "urn:example:Thing", singleton)]"#);
    assert_has(&generated, "Option<Meta>, #[scim(extension)] pub tag: Tag, }");
    assert_has(&generated, r#"#[scim(name = "Admin", endpoint = "/Admins")] pub struct Admin {"#);
    assert_has(&generated, "model::User, #[scim(extension)] pub tag: Option<Tag>, }");
    assert_has(&generated, r#"ScimExtension)] #[scim(schema = "urn:example:extension:Thing")]"#);
    assert_warns(&generated, "extension:Thing: no resource type has this extension; put it");
    assert_warns(&generated, "the extension urn:x:Lost of Thing is not given");
    assert_warns(&generated, "resource type Ghost is left out");
}

#[test]
fn without_resource_types_the_ids_decide_and_tell_namesakes_apart() {
    let generated = generate(&json!([
        schema("urn:acme:scim:2.0:User", "User"),
        schema("urn:ietf:params:scim:schemas:extension:acme.hr:2.0:User", "User"),
        schema(User::SCHEMA, "User"),
    ]));
    assert_has(&generated, "pub struct User { #[scim(flatten)]");
    assert_has(&generated, "#[scim(extension)] pub acme_hr: Option<AcmeHrUser>");
    assert_has(&generated, r#"name = "User")] pub struct AcmeHrUser"#);
    assert_has(&generated, "pub struct AcmeUser {");
    assert_warns(&generated, "by its id it extends User");
    assert_warns(&generated, "another type is called User, so this one is AcmeUser");
}

#[test]
fn odd_ids_and_names_are_made_legal() {
    for (id, name, expected) in [
        (
            "urn:a:b",
            "Cost Center",
            r#"name = "Cost Center", endpoint = "/CostCenters")] pub struct CostCenter {"#,
        ),
        ("urn:a:Policy", "", r#"#[scim(schema = "urn:a:Policy")] pub struct Policy {"#),
        ("urn:acme:Option", "Option", r#"name = "Option")] pub struct AcmeOption {"#),
        ("urn:a:b", "2FA", "pub struct Type2fa {"),
        ("urn:a:Room", "部屋", r#"name = "部屋", endpoint = "/Rooms")] pub struct Room {"#),
        ("my room", "Room", r#"schema = "urn:scim:schemas:my%20room""#),
    ] {
        assert_has(&generate(&schema(id, name)), expected);
    }
}

#[test]
fn the_discovery_schemas_are_left_out_unless_they_are_alone() {
    let config = schema("urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig", "Config");
    assert_has(&generate(&config), "pub struct Config");
    let generated = generate(&json!([config, thing(json!([]))]));
    assert!(!generated.code().contains("Config"));
    assert_warns(&generated, "describes a discovery endpoint");
}

#[test]
fn common_attributes_are_declared_once() {
    let common =
        json!([{"name": "ID", "required": true}, {"name": "externalId", "required": true}]);
    let generated = generate(&thing(common));
    assert_has(
        &generated,
        "{ pub id: Option<String>, pub external_id: String, pub meta: Option<Meta>, }",
    );
    assert_warns(&generated, "Thing ID: is common to all resources");
}

#[test]
fn a_resource_type_alone_is_enough_only_for_a_standard_schema() {
    let resource_type = |id| json!({"name": "User", "endpoint": "/Users", "schema": id});
    assert_has(&generate(&resource_type(User::SCHEMA)), "pub user: model::User");
    let error = scim_cli::generate(&crate::read(&resource_type(THING))).unwrap_err();
    assert!(error.to_string().contains("urn:example:Thing: this schema is not given"), "{error}");
}

use scim_runtime::model::{Meta, User};
use scim_runtime::{DateTime, ScimResource};
use serde_json::{Value, json};

use crate::printer::{decode, definition};

const LONGEST: usize = 300;
const HEAVIEST: f64 = 2.5;

/// Who may enter,
/// and when.
///
/// A second paragraph.
///
/// # Examples
///
/// Not part of the description.
#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Policy")]
struct Policy {
    id: Option<String>,
    meta: Option<Meta>,
    /// The "code".
    #[scim(immutable, unique)]
    #[scim(case_exact, returned = "always")]
    door_code: String,
    #[scim(required, rename = "Who-2", returned = "request")]
    who: Vec<String>,
    #[scim(write_only)]
    secret: Option<String>,
    #[scim(resource_ref = "Group")]
    group_id: Option<String>,
    #[scim(resource_ref = User)]
    user_ids: Vec<String>,
    #[scim(resource_ref = Self)]
    parent_id: Option<String>,
    #[scim(reference_types = ["external"], max_length = LONGEST, pattern = r"\w{1,300}")]
    link: Option<String>,
    #[scim(minimum = -1, maximum = HEAVIEST, multiple_of = 0.5)]
    weight: Option<f64>,
    #[scim(maximum = 10_000_000_000, minimum = 1u8)]
    visits: Option<u64>,
    #[scim(not_before = "2020-01-01T00:00:00Z", not_after = "2021-01-01T00:00:00.5+01:00")]
    start: Option<DateTime>,
    #[scim(skip)]
    cache: std::collections::BTreeMap<u8, u8>,
}

#[track_caller]
fn assert_defines(name: &str, expected: Value) {
    let definition = definition::<Policy>(name);
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&definition[key], value, "{name}.{key}");
    }
}

#[test]
fn characteristics_reach_the_schema() {
    assert_defines(
        "doorCode",
        json!({
            "required": true, "mutability": "immutable", "uniqueness": "server",
            "caseExact": true, "returned": "always",
        }),
    );
    assert_defines(
        "Who-2",
        json!({ "required": true, "multiValued": true, "returned": "request" }),
    );
    assert_defines("secret", json!({ "mutability": "writeOnly", "returned": "never" }));
    assert_defines("link", json!({ "type": "reference", "referenceTypes": ["external"] }));
}

#[test]
fn a_reference_names_its_target_by_text_or_by_type() {
    assert_defines("groupId", json!({ "resourceType": "Group" }));
    assert_defines("userIds", json!({ "resourceType": "User" }));
    assert_defines("parentId", json!({ "resourceType": "Policy" }));
}

#[test]
fn bounds_are_literals_or_constants() {
    assert_defines("link", json!({ "maxLength": 300 }));
    assert_defines("weight", json!({ "minimum": -1, "maximum": 2.5, "multipleOf": 0.5 }));
    assert_defines("visits", json!({ "minimum": 1, "maximum": 10_000_000_000_u64 }));
    assert_defines("start", json!({ "notBefore": "2020-01-01T00:00:00Z" }));
    assert!(definition::<Policy>("start")["notAfter"].is_string());
}

#[test]
fn a_pattern_with_a_long_repetition_still_works() {
    let with_link =
        |link| decode::<Policy>(json!({ "doorCode": "1", "Who-2": ["a"], "link": link }));
    assert!(with_link("ünïcode").is_ok());
    assert!(with_link("two words").is_err());
}

#[test]
fn doc_comments_become_descriptions() {
    let description = "Who may enter, and when.\n\nA second paragraph.";
    assert_eq!(Policy::descriptor().description(), description);
    assert_defines("doorCode", json!({ "description": "The \"code\"." }));
}

#[test]
fn a_skipped_field_is_no_attribute() {
    let body = json!({ "doorCode": "1", "Who-2": ["a"], "cache": { "1": 2 } });
    assert!(decode::<Policy>(body).unwrap().cache.is_empty());
    assert!(Policy::descriptor().attribute("cache").is_none());
}

#[test]
fn the_endpoint_is_the_plural_of_the_name_unless_given() {
    macro_rules! identity {
        ($name:ident $(, $($keys:tt)*)?) => {{
            #[derive(Clone, ScimResource)]
            #[scim(schema = "urn:example:T", $($($keys)*)?)]
            struct $name {
                id: Option<String>,
                meta: Option<Meta>,
            }
            ($name::NAME, $name::ENDPOINT, $name::descriptor().is_singleton())
        }};
    }
    assert_eq!(Policy::ENDPOINT, "/Policies");
    assert_eq!(identity!(Key), ("Key", "/Keys", false));
    assert_eq!(identity!(Row, name = "Mailbox"), ("Mailbox", "/Mailboxes", false));
    assert_eq!(identity!(Person, endpoint = "People"), ("Person", "/People", false));
    assert_eq!(identity!(Settings, singleton), ("Settings", "/Settings", true));
}

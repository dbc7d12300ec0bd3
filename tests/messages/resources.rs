use scim_runtime::message::{RawResource, from_reply, to_request};
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use serde_json::{Value, json};

use crate::bytes;

const USER: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

#[test]
fn a_reply_is_coerced_and_keeps_its_read_only_values() {
    let user: User = from_reply(&bytes(json!({
        "ID": 7, "username": "ana", "active": "True", "name.formatted": "Ana Lima",
        "name": {"givenName": "Ana"}, "emails": ["ana@example.com"], "groups": {"value": 3},
        format!("{ENTERPRISE}:department"): "Pilots", "unknown": 1, "UNKNOWN": 2,
        "meta": {"created": "2026-01-31T09:00:00", "lastModified": "yesterday", "version": 4},
    })))
    .unwrap();
    let expected = json!({
        "schemas": [USER, ENTERPRISE], "id": "7", "userName": "ana", "active": true,
        "name": {"formatted": "Ana Lima", "givenName": "Ana"},
        "emails": [{"value": "ana@example.com"}], "groups": [{"value": "3"}],
        ENTERPRISE: {"department": "Pilots"},
        "meta": {"created": "2026-01-31T09:00:00Z", "version": "4"},
    });
    assert_eq!(json!(user), expected);
}

#[derive(Debug, Clone, Copy, PartialEq, ScimEnum)]
enum Deck {
    Upper,
    Lower,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
struct Bunk {
    number: u8,
    note: Option<String>,
}

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Cabin")]
struct Cabin {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(min_length = 3)]
    name: String,
    #[scim(default = 2)]
    berths: u8,
    deck: Deck,
    key: uuid::Uuid,
    code: Password,
    main: Bunk,
    spare: Vec<Bunk>,
}

#[test]
fn required_attributes_that_a_projection_lacks_read_as_blank() {
    let cabin: Cabin = from_reply(br#"{"id": "1", "spare": [{"note": "damp"}]}"#).unwrap();
    assert_eq!((cabin.name.as_str(), cabin.berths, cabin.deck), ("", 2, Deck::Upper));
    assert!(cabin.key.is_nil());
    assert_eq!(cabin.spare, [Bunk { number: 0, note: Some("damp".into()) }]);
    assert!(RawResource::from_json(&to_request(&cabin)).unwrap().get("code").is_none());
}

#[test]
fn a_writable_value_that_does_not_fit_is_an_error_and_not_dropped() {
    let error = from_reply::<User>(br#"{"userName": "ana", "active": "maybe"}"#).unwrap_err();
    assert!(error.detail().contains("active"), "{error}");
    assert!(from_reply::<User>(br#"{"title": [["Pilot"]]}"#).is_err());
    assert!(from_reply::<Group>(br#"{"members": [{"value": 1e30}]}"#).is_err());
}

#[test]
fn a_password_in_a_reply_is_never_read() {
    for shown in [json!("********"), json!({"hash": "$argon2id$x"})] {
        let user: User = from_reply(&bytes(json!({"userName": "a", "password": shown}))).unwrap();
        assert_eq!(user.password, None);
    }
}

#[test]
fn a_request_has_no_read_only_value_and_no_hash() {
    let mut user: User = serde_json::from_value(json!({
        "id": "1", "meta": {"version": "2"}, "userName": "ana", "groups": [{"value": "g"}],
        "password": {"hash": "$argon2id$x"}, ENTERPRISE: {"manager": {"displayName": "Bo"}},
    }))
    .unwrap();
    let sent = |user: &User| serde_json::from_slice::<Value>(&to_request(user)).unwrap();
    assert_eq!(sent(&user), json!({"schemas": [USER], "userName": "ana"}));

    user.password = Some("tide-table".into());
    user.enterprise.as_mut().unwrap().division = Some("Sea".into());
    assert_eq!(sent(&user)["password"], "tide-table");
    assert_eq!(sent(&user)["schemas"], json!([USER, ENTERPRISE]));
    User::from_json(&to_request(&user), &Rules::rfc()).unwrap();
}

#[test]
fn a_file_may_be_a_list_an_array_or_lines_in_either_unicode_encoding() {
    for text in [
        r#"{"totalResults": 2, "Resources": [{"id": "å"}, {"id": 2}]}"#,
        r#"{"totalResults": 2, "resources": [{"id": "å"}]} {"Resources": [{"id": 2}]}"#,
        "\u{feff}[{\"id\": \"å\"}, {\"id\": 2}]",
        "\u{feff}{\"id\": \"å\"}\r\n\r\n{\"id\": 2}\r\n",
    ] {
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for body in [text.as_bytes(), &wide] {
            let all = RawResource::all_from_json(body).unwrap();
            assert_eq!(all.iter().map(|r| r.id().unwrap()).collect::<Vec<_>>(), ["å", "2"]);
        }
    }
}

#[test]
fn a_file_that_is_cut_short_or_in_a_code_page_is_refused() {
    for (body, fault) in [
        (&br#"{"totalResults": 3, "Resources": [{}]}"#[..], "1 of 3"),
        (br#"{"nextCursor": "x", "Resources": [{}]}"#, "nextCursor"),
        (b"{}\n{\"id\": ", "line 2"),
        (b" \n", "empty"),
        (b"[{}, 4]", "resource 2"),
        (b"{\"id\": \"\xe5\"}", "UTF-8"),
    ] {
        let error = RawResource::all_from_json(body).unwrap_err();
        assert!(error.detail().contains(fault), "{error}");
    }
}

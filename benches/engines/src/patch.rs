//! Parsing and applying a PATCH of three attributes.

use std::hint::black_box;

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::harness::Work;
use crate::{plain, user};

pub fn request(operations: &str) -> Vec<u8> {
    format!(r#"{{"schemas":["urn:ietf:params:scim:api:messages:2.0:PatchOp"],"Operations":[{operations}]}}"#).into_bytes()
}

fn three_changes(name: &str, active: bool) -> Vec<u8> {
    request(&[
        format!(r#"{{"op":"replace","path":"name.givenName","value":"{name}"}}"#),
        format!(r#"{{"op":"replace","path":"emails[type eq \"work\"].value","value":"{name}@example.com"}}"#),
        format!(r#"{{"op":"replace","path":"active","value":{active}}}"#),
    ].join(","))
}

/// Two requests take turns, so that each one changes the user.
fn checked<U: Serialize + DeserializeOwned>(apply: impl Fn(&mut U, &[u8])) -> impl FnMut() {
    let requests = [three_changes("First", false), three_changes("Second", true)];
    let mut user: U = serde_json::from_slice(&user::body()).unwrap();
    let mut expected = serde_json::to_value(&user).unwrap();
    expected["name"]["givenName"] = json!("First");
    expected["emails"][0]["value"] = json!("First@example.com");
    expected["active"] = json!(false);
    apply(&mut user, &requests[0]);
    assert_eq!(serde_json::to_value(&user).unwrap(), expected);
    let mut turn = 0;
    move || {
        turn ^= 1;
        apply(black_box(&mut user), black_box(&requests[turn]));
    }
}

fn by_hand(user: &mut plain::User, body: &[u8]) {
    let request: plain::PatchRequest<Value> = serde_json::from_slice(body).unwrap();
    assert_eq!(request.schemas.len(), 1);
    for operation in request.operations {
        match (operation.op.as_str(), operation.path.as_str(), operation.value) {
            ("replace", "name.givenName", Some(Value::String(name))) => {
                user.name.get_or_insert_default().given_name = Some(name)
            }
            ("replace", r#"emails[type eq "work"].value"#, Some(Value::String(address))) => {
                user.emails
                    .iter_mut()
                    .find(|email| email.r#type.as_deref() == Some("work"))
                    .unwrap()
                    .value = Some(address);
            }
            ("replace", "active", Some(Value::Bool(active))) => user.active = Some(active),
            _ => unreachable!("the floor knows three paths"),
        }
    }
}

fn with_kit(document: &mut Value, body: &[u8]) {
    serde_json::from_slice::<scim_kit::PatchOp>(body).unwrap().apply_to(document).unwrap();
}

/// scim-kit patches JSON, so a typed value has to go there and back.
pub fn typed_with_kit<T: Serialize + DeserializeOwned>(value: &mut T, body: &[u8]) {
    let mut document = serde_json::to_value(&*value).unwrap();
    with_kit(&mut document, body);
    *value = serde_json::from_value(document).unwrap();
}

pub fn with_runtime<R: ScimResource>() -> impl Fn(&mut R, &[u8]) {
    let rules = Rules::default();
    move |resource, body| {
        assert!(Patch::from_json(body, &rules).unwrap().apply(resource).unwrap().changed())
    }
}

pub fn works() -> Vec<Work> {
    let work = Work::new("patch of three attributes")
        .with("floor", || checked(by_hand))
        .with("scim-runtime", || checked(with_runtime::<User>()))
        .with("scim-kit, untyped", || checked(with_kit))
        .with("scim-kit, typed", || checked(typed_with_kit::<plain::User>));
    vec![work]
}

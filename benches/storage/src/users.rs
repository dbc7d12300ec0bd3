//! The users that are stored. Each has a number, from [`FIRST`] on, with as many digits.

use serde_json::{Value, json};

pub const FIRST: usize = 1_000_000;
pub const ID_PREFIX: &str = "00000000-0000-7000-8000-00000";

pub fn id(number: usize) -> String {
    format!("{ID_PREFIX}{number}")
}

pub fn user_name(number: usize) -> String {
    format!("user{number}@example.com")
}

/// What a provider sends with its default mappings cut down to a few.
pub fn small(number: usize) -> Value {
    json!({
        "userName": user_name(number),
        "externalId": format!("ext-{number}"),
        "name": {"givenName": "Given", "familyName": format!("Family{number}")},
        "emails": [{"value": user_name(number), "type": "work", "primary": true}],
        "active": true,
    })
}

/// Every attribute but a certificate, whose bulk would flatter each ratio to the JSON.
pub fn full(number: usize) -> Value {
    let text = include_str!("../../engines/src/user.json")
        .replace("sample", &format!("u{number}"))
        .replace("5b0d7c1e", &format!("{:08x}", (number as u32).wrapping_mul(2_654_435_761)));
    let mut user: Value = serde_json::from_str(&text).expect("valid JSON");
    user.as_object_mut().expect("an object").remove("x509Certificates");
    user
}

/// A bulk request that creates them.
pub fn bulk(users: impl Iterator<Item = Value>) -> Value {
    let create = |(n, user): (usize, Value)| json!({"method": "POST", "path": "/Users", "bulkId": n.to_string(), "data": user});
    json!({"Operations": users.enumerate().map(create).collect::<Vec<_>>()})
}

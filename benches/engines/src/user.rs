//! A full enterprise user: bytes to a validated struct to the bytes of a reply.

use std::hint::black_box;

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_v2::models::user::User as V2User;
use scim_v2::{CaseInsensitive, Context, Valid};
use serde_json::Value;

use crate::harness::Work;
use crate::plain;

/// Without white space. All of it is writable, so no contender gets to skip a part.
pub fn body() -> Vec<u8> {
    let text = include_str!("user.json");
    let mut in_string = false;
    let significant = |byte: &u8| {
        in_string ^= *byte == b'"';
        in_string || !byte.is_ascii_whitespace()
    };
    text.bytes().filter(significant).collect()
}

fn checked(round_trip: impl Fn(&[u8]) -> Vec<u8>) -> impl FnMut() -> Vec<u8> {
    let body = body();
    let parse = |bytes: &[u8]| serde_json::from_slice::<Value>(bytes).unwrap();
    let mut reply = parse(&round_trip(&body));
    // In SCIM an empty array is the same as no value.
    reply.as_object_mut().unwrap().retain(|_, value| *value != Value::Array(Vec::new()));
    assert!(reply == parse(&body), "the reply differs from the request");
    move || round_trip(black_box(&body))
}

fn v2_reply(user: V2User<String>) -> Vec<u8> {
    serde_json::to_vec(&Valid::new(user, Context::CreateRequest).unwrap()).unwrap()
}

pub fn works() -> Vec<Work> {
    let work = Work::new("user round trip")
        .with("floor", || {
            checked(|body| {
                serde_json::to_vec(&serde_json::from_slice::<plain::User>(body).unwrap()).unwrap()
            })
        })
        .with("scim-runtime", || {
            let rules = Rules::default();
            checked(move |body| {
                let user = User::from_json(body, &rules).unwrap();
                Projection::parse("", "", &rules).unwrap().to_json(&user)
            })
        })
        .with("scim_v2", || checked(|body| v2_reply(serde_json::from_slice(body).unwrap())))
        .with("scim_v2, ignoring case", || {
            checked(|body| v2_reply(serde_json::from_slice::<CaseInsensitive<_>>(body).unwrap().0))
        });
    vec![work]
}

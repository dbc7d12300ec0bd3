//! Picking values out of a reply, however its sender spelt and typed them.

use std::borrow::Cow;

use http::StatusCode;
use serde_json::{Map, Value};

use crate::error::{Error, Result};
use crate::json::{body_text, malformed};
use crate::limits::Limits;

pub(super) type Members = Map<String, Value>;

/// Whoever received the body has bounded its size.
pub(super) fn decode(body: &[u8]) -> Result<Cow<'_, str>> {
    body_text(body, &Limits::default().with_body_bytes(usize::MAX))
}

pub(super) fn parse(body: &[u8]) -> Result<Value> {
    serde_json::from_str(&decode(body)?).map_err(malformed)
}

pub(super) fn object(json: Value) -> Result<Members> {
    match json {
        Value::Object(members) => Ok(members),
        _ => Err(Error::syntax("expected a JSON object")),
    }
}

/// The member with this name in any case, unless it is `null`.
pub(super) fn get<'a>(members: &'a Members, name: &str) -> Option<&'a Value> {
    let named = members.iter().filter(|(key, _)| key.eq_ignore_ascii_case(name));
    named.map(|(_, value)| value).find(|value| !value.is_null())
}

pub(super) fn take(members: &mut Members, name: &str) -> Option<Value> {
    let named = members.iter_mut().filter(|(key, _)| key.eq_ignore_ascii_case(name));
    named.map(|(_, value)| value).find(|value| !value.is_null()).map(Value::take)
}

/// A single value counts as a list of one.
pub(super) fn items(json: Value) -> Vec<Value> {
    match json {
        Value::Array(items) => items,
        single => vec![single],
    }
}

/// Text that is not empty. A decimal is none, since a long id would have been rounded.
pub(super) fn text<'a>(members: &'a Members, name: &str) -> Option<Cow<'a, str>> {
    match get(members, name)? {
        Value::String(text) if !text.is_empty() => Some(text.into()),
        Value::Number(number) if !number.is_f64() => Some(number.to_string().into()),
        _ => None,
    }
}

pub(super) fn natural(members: &Members, name: &str) -> Option<usize> {
    match get(members, name)? {
        Value::String(text) => text.trim().parse().ok(),
        json => json.as_f64().filter(|n| *n >= 0.0 && n.fract() == 0.0).map(|n| n as usize),
    }
}

pub(super) fn boolean(json: &Value) -> Option<bool> {
    json.as_bool().or_else(|| json.as_str()?.trim().to_ascii_lowercase().parse().ok())
}

/// A `status`: a number, a string, or an object with a `code` as in SCIM 1.1.
pub(super) fn status(members: &Members) -> Option<StatusCode> {
    let code = match get(members, "status")? {
        Value::Object(inner) => natural(inner, "code"),
        _ => natural(members, "status"),
    };
    StatusCode::from_u16(code?.try_into().ok()?).ok()
}

//! HTTP responses.

use http::header::CONTENT_TYPE;
use http::{HeaderName, HeaderValue, Response, StatusCode};

use crate::error::Error;
use crate::rules::Rules;

pub(super) type Reply = Response<String>;

pub(super) fn empty(status: StatusCode) -> Reply {
    let mut reply = Response::new(String::new());
    *reply.status_mut() = status;
    reply
}

pub(super) fn json(status: StatusCode, body: Vec<u8>) -> Reply {
    let mut reply = empty(status);
    *reply.body_mut() = String::from_utf8(body)
        .unwrap_or_else(|fault| String::from_utf8_lossy(fault.as_bytes()).into());
    reply.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("application/scim+json"));
    reply
}

pub(super) fn ok(body: Vec<u8>) -> Reply {
    json(StatusCode::OK, body)
}

pub(super) fn error(error: &Error, rules: &Rules) -> Reply {
    let mut reply = json(error.status(), error.to_json(rules));
    reply.headers_mut().extend(error.headers().clone());
    reply
}

/// Text that cannot be a header's value, such as a version with a line break, is left out.
pub(super) fn set_header(reply: &mut Reply, name: HeaderName, value: Option<&str>) {
    if let Some(value) = value.and_then(|value| HeaderValue::from_str(value).ok()) {
        reply.headers_mut().insert(name, value);
    }
}

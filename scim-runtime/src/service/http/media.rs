//! What a request's headers say about its body.

use http::header::{CONTENT_ENCODING, CONTENT_TYPE, ORIGIN};
use http::request::Parts;
use http::{HeaderMap, Method, StatusCode};

use crate::error::{Error, Quoted, Result};
use crate::json::check_charset;

/// Any web page can make a browser send a write, with its cookies and from inside a firewall, as
/// long as it is not declared as JSON. A DELETE, which has nothing to declare, it cannot.
pub(super) fn check_origin(head: &Parts) -> Result<()> {
    let declared = head.headers.get(CONTENT_TYPE);
    let essence = declared.and_then(|value| value.to_str().ok()?.split(';').next());
    let essence = essence.unwrap_or_default().trim().to_ascii_lowercase();
    let is_json = essence
        .strip_prefix("application/")
        .is_some_and(|name| name == "json" || name.ends_with("+json"));
    if is_json
        || !head.headers.contains_key(ORIGIN)
        || (head.method == Method::DELETE && declared.is_none())
    {
        return Ok(());
    }
    let detail = "a write with an Origin header needs the Content-Type application/scim+json";
    Err(Error::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail))
}

/// Any media type will do: a body that is not JSON is refused when it is read.
pub(super) fn check_encoding(headers: &HeaderMap, body: &[u8]) -> Result<()> {
    let header =
        |name| headers.get(name).and_then(|value| value.to_str().ok()).filter(|_| !body.is_empty());
    if let Some(coding) = header(CONTENT_ENCODING).filter(|coding| {
        !["identity", "utf-8", ""].iter().any(|plain| plain.eq_ignore_ascii_case(coding))
    }) {
        let detail = format!(
            "the content encoding {} is not supported; send the body uncompressed",
            Quoted(coding)
        );
        return Err(Error::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail));
    }
    let mut parameters = header(CONTENT_TYPE)
        .unwrap_or_default()
        .split(';')
        .filter_map(|parameter| parameter.split_once('='));
    let charset = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"));
    charset.map_or(Ok(()), |(_, charset)| check_charset(charset.trim().trim_matches('"'), body))
}

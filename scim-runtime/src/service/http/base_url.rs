//! The URL under which a request reached the service.

use http::header::HOST;
use http::request::Parts;
use http::uri::Authority;

/// The part of the path that a router took off before it passed the request on.
#[derive(Clone)]
pub(crate) struct Prefix(pub String);

pub(super) fn inferred_base_url(head: &Parts) -> String {
    let prefix = head.extensions.get::<Prefix>().map_or("", |prefix| &prefix.0);
    let host = head
        .uri
        .authority()
        .cloned()
        .or_else(|| Authority::try_from(head.headers.get(HOST)?.as_bytes()).ok());
    match host.filter(|host| !host.as_str().contains('@')) {
        Some(host) => format!(
            "{}://{host}{prefix}",
            if head.uri.scheme_str() == Some("https") { "https" } else { "http" }
        ),
        None => prefix.to_owned(),
    }
}

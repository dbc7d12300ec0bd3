//! The one place that requests go to.

use std::net::IpAddr;

use http::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::error::{Error, Result};

pub(crate) struct BaseUrl {
    /// Without a trailing slash or a query.
    prefix: String,
    query: String,
    pub host: String,
    pub tls: bool,
}

impl BaseUrl {
    /// The errors do not repeat the text, which may hold a password.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed =
            || Error::invalid("expected a base URL such as https://example.com/scim/v2");
        let uri: Uri = text.trim().parse().map_err(|_| malformed())?;
        let (scheme, authority) = uri.scheme_str().zip(uri.authority()).ok_or_else(malformed)?;
        if !["http", "https"].contains(&scheme) || authority.host().is_empty() {
            return Err(malformed());
        }
        if authority.as_str().contains('@') {
            return Err(Error::invalid("the base URL must not hold a user name or password"));
        }
        Ok(Self {
            prefix: format!("{scheme}://{authority}{}", uri.path().trim_end_matches('/')),
            query: uri.query().unwrap_or_default().to_owned(),
            host: authority.host().to_ascii_lowercase(),
            tls: scheme == "https",
        })
    }

    pub fn is_loopback(&self) -> bool {
        let address = self.host.trim_matches(['[', ']']).parse::<IpAddr>();
        self.host == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }

    pub fn join(&self, path: &str, query: &str) -> String {
        match (self.query.as_str(), query) {
            ("", "") => format!("{}{path}", self.prefix),
            ("", query) | (query, "") => format!("{}{path}?{query}", self.prefix),
            (own, query) => format!("{}{path}?{own}&{query}", self.prefix),
        }
    }

    /// An endpoint that the server announced, as a path with a leading slash. `None` if it could
    /// lead anywhere but below this URL.
    pub fn endpoint(&self, announced: &str) -> Option<String> {
        let own_path = self.prefix.splitn(4, '/').nth(3).map(|path| format!("/{path}"));
        let below = |prefix: &str| announced.strip_prefix(prefix).filter(|r| r.starts_with('/'));
        let path = below(&self.prefix).or_else(|| below(own_path.as_ref()?)).unwrap_or(announced);
        let path = path.strip_prefix('/').unwrap_or(path).trim_end_matches('/');
        let is_plain = |segment: &str| {
            !segment.trim_matches('.').is_empty()
                && segment.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.~".contains(&b))
        };
        path.split('/').all(is_plain).then(|| format!("/{path}"))
    }
}

/// The path of the resource with this id.
pub(crate) fn resource_path(endpoint: &str, id: &str) -> Result<String> {
    const SEGMENT: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~').remove(b':');
    // However they are encoded, these would name the collection or what is above it.
    if ["", ".", ".."].contains(&id) {
        return Err(Error::invalid(format!("{id:?} cannot be the id in a URL")));
    }
    Ok(format!("{endpoint}/{}", utf8_percent_encode(id, SEGMENT)))
}

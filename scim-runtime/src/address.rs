//! The parts of a request's URL.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::error::{Error, Result};

/// A path below the base URL: `/`, `/Users` or `/Users/{id}`.
pub(crate) struct Address<'a> {
    /// Without its slash; empty for the root.
    pub endpoint: Cow<'a, str>,
    pub id: Option<Cow<'a, str>>,
    /// Whether the id is `.search`. A resource with that id has its dot encoded.
    pub is_search: bool,
}

impl<'a> Address<'a> {
    /// `None` if the path can name nothing.
    pub fn parse(path: &'a str) -> Option<Self> {
        let path = path.trim_start_matches('/');
        let path = path.strip_suffix('/').unwrap_or(path);
        let (endpoint, id) =
            path.split_once('/').map_or((path, None), |(endpoint, id)| (endpoint, Some(id)));
        let is_search = id.is_some_and(|id| id.eq_ignore_ascii_case(".search"));
        let decode = |segment| percent_decode_str(segment).decode_utf8().ok();
        let id = match id {
            Some(id) if id.is_empty() || id.contains('/') => return None,
            Some(id) => Some(decode(id)?),
            None => None,
        };
        Some(Self { endpoint: decode(endpoint)?, id, is_search })
    }

    /// Whether the endpoint is this one, which has its leading slash.
    pub fn is_at(&self, endpoint: &str) -> bool {
        endpoint.strip_prefix('/').is_some_and(|name| name.eq_ignore_ascii_case(&self.endpoint))
    }
}

/// The URL of a resource, or of the endpoint if there is no id.
pub(crate) fn location(base: &str, endpoint: &str, id: Option<&str>) -> String {
    // A colon is legal in a segment, and schema ids are full of them.
    const SEGMENT: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~').remove(b':');
    match id {
        None => format!("{base}{endpoint}"),
        Some(id @ ("." | "..")) => format!("{base}{endpoint}/{}", "%2E".repeat(id.len())),
        Some(id) if id.eq_ignore_ascii_case(".search") => {
            format!("{base}{endpoint}/%2E{}", &id[1..])
        }
        Some(id) => format!("{base}{endpoint}/{}", utf8_percent_encode(id, SEGMENT)),
    }
}

/// The name of each parameter in a query string, in lower case, and its value still encoded.
pub(crate) fn parameters(query: &str) -> impl Iterator<Item = (String, &str)> {
    query.split('&').filter(|pair| !pair.is_empty()).map(|pair| {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        (percent_decode_str(name).decode_utf8_lossy().to_ascii_lowercase(), value)
    })
}

pub(crate) fn decode_parameter(name: &str, value: &str) -> Result<String> {
    let spaced = value.replace('+', " ");
    percent_decode_str(&spaced).decode_utf8().map(Cow::into_owned).map_err(|_| {
        Error::value(format!("{name} is not percent-encoded UTF-8; it may be in a legacy code page such as Windows-1252"))
    })
}

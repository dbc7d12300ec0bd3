//! `If-Match` and `If-None-Match`, compared weakly (RFC 7644 section 3.14).

use http::header::{IF_MATCH, IF_NONE_MATCH};
use http::{HeaderMap, HeaderName, StatusCode};

use crate::error::{Error, Result};

#[derive(Default)]
pub(crate) struct Precondition {
    if_match: Option<String>,
    if_none_match: Option<String>,
}

impl Precondition {
    pub fn of(headers: &HeaderMap) -> Self {
        let joined = |name: HeaderName| {
            let values = headers
                .get_all(name)
                .iter()
                .map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned());
            values.reduce(|all, more| format!("{all},{more}"))
        };
        Self { if_match: joined(IF_MATCH), if_none_match: joined(IF_NONE_MATCH) }
    }

    pub fn version(version: Option<&str>) -> Self {
        Self { if_match: version.map(str::to_owned), if_none_match: None }
    }

    /// Whether it depends on more than the resource's existence.
    pub fn is_conditional(&self) -> bool {
        self.if_none_match.is_some()
            || self.if_match.as_ref().is_some_and(|tags| tags.trim() != "*")
    }

    /// Whether a GET may answer 304.
    pub fn is_cached(&self, version: Option<&str>) -> bool {
        self.if_none_match.as_ref().is_some_and(|tags| lists(tags, version))
    }

    pub fn check_read(&self, version: Option<&str>) -> Result<()> {
        if self.if_match.as_ref().is_none_or(|tags| lists(tags, version)) {
            return Ok(());
        }
        Err(Error::new(
            StatusCode::PRECONDITION_FAILED,
            "the resource does not have the version that was given",
        ))
    }

    pub fn check_write(&self, version: Option<&str>) -> Result<()> {
        if self.is_cached(version) {
            return Err(Error::new(
                StatusCode::PRECONDITION_FAILED,
                "the resource matches If-None-Match",
            ));
        }
        self.check_read(version)
    }
}

fn lists(tags: &str, version: Option<&str>) -> bool {
    let mut quoted = false;
    let mut tags = tags.split(|character| {
        quoted ^= character == '"';
        character == ',' && !quoted
    });
    tags.any(|tag| {
        tag.trim() == "*" || version.is_some_and(|version| opaque(version) == opaque(tag))
    })
}

fn opaque(tag: &str) -> &str {
    let tag = tag.trim();
    tag.strip_prefix("W/").unwrap_or(tag).trim_matches('"')
}

/// A handler's version as a weak entity tag, whether or not it is one already.
pub(crate) fn weak_tag(version: &str) -> String {
    format!("W/\"{}\"", opaque(version))
}

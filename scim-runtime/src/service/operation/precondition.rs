//! `If-Match` and `If-None-Match`, compared weakly (RFC 7644 section 3.14).

use http::header::{IF_MATCH, IF_NONE_MATCH};
use http::{HeaderMap, HeaderName, StatusCode};

use crate::error::{Error, Result};
use crate::schema::Attribute;
use crate::value::{Scalar, View};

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
        self.if_none_match.as_ref().is_some_and(|tags| lists(tags, version, opaque))
    }

    pub fn check_read(&self, version: Option<&str>) -> Result<()> {
        if self.if_match.as_ref().is_none_or(|tags| lists(tags, version, without_groups)) {
            return Ok(());
        }
        Err(Error::new(
            StatusCode::PRECONDITION_FAILED,
            "the resource does not have the version that was given",
        ))
    }

    pub fn check_write(&self, version: Option<&str>) -> Result<()> {
        if self.if_none_match.as_ref().is_some_and(|tags| lists(tags, version, without_groups)) {
            return Err(Error::new(
                StatusCode::PRECONDITION_FAILED,
                "the resource matches If-None-Match",
            ));
        }
        self.check_read(version)
    }
}

fn lists(tags: &str, version: Option<&str>, compared: fn(&str) -> &str) -> bool {
    let mut quoted = false;
    let mut tags = tags.split(|character| {
        quoted ^= character == '"';
        character == ',' && !quoted
    });
    tags.any(|tag| {
        tag.trim() == "*" || version.is_some_and(|version| compared(version) == compared(tag))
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

/// Between the handler's version and the 16 hexadecimal digits that stand for a user's groups.
const GROUPS: &str = "~g";

/// A user's `groups` change with no write to the user, so a cache needs more than the version.
pub(crate) fn tag_with_groups(version: &str, groups: View<'_>, attribute: &Attribute) -> String {
    if groups.count() == 0 {
        return weak_tag(version);
    }
    // FNV-1a, since every server must make the same tag; summed, since the order is the handler's.
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let of_group = |group: View<'_>| {
        let parts = attribute.subs.iter().map(|sub| group.get(sub.index));
        parts.chain([group.clone()]).fold(0xcbf2_9ce4_8422_2325, |hash, part| {
            let part = part.into_scalar();
            part.as_ref()
                .and_then(Scalar::as_str)
                .unwrap_or_default()
                .bytes()
                .chain([0])
                .fold(hash, mix)
        })
    };
    let digest = groups.items().map(of_group).fold(0, u64::wrapping_add);
    format!("W/\"{}{GROUPS}{digest:016x}\"", opaque(version))
}

/// A write cannot change `groups`, so they are no reason to refuse it.
fn without_groups(tag: &str) -> &str {
    let tag = opaque(tag);
    match tag.rsplit_once(GROUPS) {
        Some((version, digest))
            if digest.len() == 16 && digest.bytes().all(|b| b.is_ascii_hexdigit()) =>
        {
            version
        }
        _ => tag,
    }
}

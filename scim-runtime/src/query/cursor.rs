//! Cursors (RFC 9865). One holds a position and nothing else, so any server can continue it and it
//! never expires.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::Value as JsonValue;

use super::{Criteria, Position, SearchRequest};
use crate::codec;
use crate::error::{Error, Result, ScimType};
use crate::schema::{AttributeType, Descriptor};
use crate::value::Scalar;

/// How far a query has come through one resource type.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    pub offset: usize,
    pub after: Option<Position>,
}

/// Reads and writes the cursors of one query.
pub(crate) struct Cursor {
    fingerprint: u32,
}

/// An offset, and then an id and a sort value if the position is known.
type Entry = (usize, Option<String>, JsonValue);

impl Cursor {
    /// Beyond this a sort value would make the URL too long, and the offset has to do.
    const LONGEST_VALUE: usize = 1024;

    pub fn new(request: &SearchRequest, types: &[&'static Descriptor]) -> Self {
        let order = if request.descending { "descending" } else { "ascending" };
        let parts = [request.filter.as_deref(), request.sort_by.as_deref(), Some(order)]
            .map(Option::unwrap_or_default);
        let bytes = parts
            .into_iter()
            .chain(types.iter().map(|t| t.name()))
            .flat_map(|part| part.bytes().chain([0]));
        // FNV-1a: the standard hashers may differ between two servers.
        Self {
            fingerprint: bytes
                .fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)),
        }
    }

    pub fn encode(&self, progress: &[Progress]) -> String {
        let entry = |progress: &Progress| -> Entry {
            let short = |after: &&Position| {
                after
                    .value
                    .as_ref()
                    .and_then(Scalar::as_str)
                    .is_none_or(|text| text.len() <= Self::LONGEST_VALUE)
            };
            let after = progress.after.as_ref().filter(short);
            let value = after.and_then(|after| serde_json::to_value(&after.value).ok());
            (progress.offset, after.map(|after| after.id.clone()), value.unwrap_or_default())
        };
        let entries: Vec<Entry> = progress.iter().map(entry).collect();
        URL_SAFE_NO_PAD.encode(serde_json::to_vec(&(self.fingerprint, entries)).unwrap_or_default())
    }

    /// Moves each of `criteria` to where `text` left off.
    pub fn resume(&self, text: &str, criteria: &mut [Criteria]) -> Result<()> {
        self.try_resume(text, criteria).ok_or_else(|| {
            Error::scim(
                ScimType::InvalidCursor,
                "the cursor was not issued for this filter and order; start with an empty one",
            )
        })
    }

    fn try_resume(&self, text: &str, criteria: &mut [Criteria]) -> Option<()> {
        const LONGEST_ENTRY: usize = 16 * Cursor::LONGEST_VALUE;
        let bytes = URL_SAFE_NO_PAD
            .decode(Some(text).filter(|text| text.len() <= LONGEST_ENTRY * criteria.len())?)
            .ok()?;
        let (fingerprint, entries): (u32, Vec<Entry>) = serde_json::from_slice(&bytes).ok()?;
        if fingerprint != self.fingerprint || entries.len() != criteria.len() {
            return None;
        }
        for (criteria, (offset, id, value)) in criteria.iter_mut().zip(entries) {
            let value = match (value, criteria.sort.map(|sort| sort.path.leaf().kind)) {
                (JsonValue::Null, _) => None,
                (JsonValue::String(text), Some(kind)) => {
                    Some(codec::from_text(text.into(), kind, false)?)
                }
                (JsonValue::Bool(flag), Some(AttributeType::Boolean)) => {
                    Some(Scalar::Boolean(flag))
                }
                (JsonValue::Number(number), Some(AttributeType::Integer)) => {
                    Some(Scalar::Integer(number.as_i128()?))
                }
                (JsonValue::Number(number), Some(AttributeType::Decimal)) => {
                    Some(Scalar::Decimal(number.as_f64()?))
                }
                _ => return None,
            };
            criteria.offset = offset.min(SearchRequest::HIGHEST_INDEX);
            criteria.after = id.map(|id| Position { value, id });
        }
        Some(())
    }
}

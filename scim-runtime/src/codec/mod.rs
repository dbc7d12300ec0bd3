//! JSON in and out, led by a descriptor: names match in any case, and values take their
//! attribute's type.

mod decoder;
mod lossless;
mod object;
mod scalar;
mod schema_document;
mod seed;
mod skip;

pub(crate) use decoder::{Body, Decoder, NAMES_NOBODY, Purpose};
pub(crate) use lossless::Lossless;
pub use lossless::{deserialize, serialize, serialize_attributes};
pub(crate) use scalar::{expectation, from_text, refine};
pub use schema_document::SchemaDocument;

use crate::rules::Rules;

/// What turns `bulkId:x` into an id; `None` leaves it standing.
pub(crate) type BulkIds<'a> = dyn Fn(&str) -> Option<String> + Sync + 'a;

/// The setting in which a request is read.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub rules: &'a Rules,
    /// Present within a bulk request.
    pub bulk_ids: Option<&'a BulkIds<'a>>,
}

impl<'a> Reading<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { rules, bulk_ids: None }
    }

    /// What `text` stands for in an attribute that holds an id, if it is a bulk reference.
    pub fn bulk_reference(&self, text: &str) -> Option<Option<String>> {
        Some(self.bulk_ids?(text.strip_prefix("bulkId:")?))
    }
}

//! What schema and resource type documents say (RFC 7643 sections 6 and 7), in one spelling.

mod attribute;
mod constraint;
mod keyword;
mod set;

pub use attribute::Attribute;
pub use constraint::{Constraint, Limit, is_multiple};
pub use keyword::{Keyword, Uniqueness};
pub use set::{Extension, FEATURES, ResourceType, Schema, SchemaSet, same_words};

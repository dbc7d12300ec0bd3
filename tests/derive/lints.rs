//! Generated code must pass the strictest lints. Compiling this file, under clippy too, is the test.
#![deny(warnings, clippy::pedantic, clippy::nursery, missing_debug_implementations)]
#![deny(unused_qualifications, unused_results, trivial_casts, rust_2018_idioms)]
#![deny(clippy::missing_docs_in_private_items, clippy::unwrap_used, clippy::indexing_slicing)]

use scim_runtime::model::{Meta, User};
use scim_runtime::{
    DateTime, FieldReport, Report, ScimComplex, ScimEnum, ScimExtension, ScimResource,
};

/// A resource.
#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Strict", validate = check)]
pub struct Strict {
    /// Common.
    pub id: Option<String>,
    /// Common.
    pub meta: Option<Meta>,
    /// Its visitor method looks like a predicate.
    #[scim(default = true)]
    pub is_active: bool,
    /// Its visitor method looks like a conversion.
    #[scim(default = "x", min_length = 1, pattern = "x+", validate = check_text, resource_ref = User)]
    pub into_text: Option<String>,
    /// Its visitor method looks like a constructor.
    #[scim(minimum = 0, maximum = u8::MAX, default = [1, 2], max_items = 4)]
    pub new: Vec<u8>,
    /// A date.
    #[scim(read_only, default = "2020-01-01T00:00:00Z")]
    pub since: DateTime,
    /// A struct, which makes its variant far larger than the others.
    pub part: Vec<Part>,
    /// Not an attribute.
    #[scim(skip)]
    pub cache: (),
}

/// A resource that flattens another.
#[derive(Debug, Clone, ScimResource)]
pub struct Stricter {
    /// The base.
    #[scim(flatten)]
    pub strict: Strict,
    /// An extension.
    #[scim(extension)]
    pub extra: Option<Extra>,
}

/// A complex type whose variants share a prefix.
#[derive(Debug, Clone, ScimComplex)]
pub struct Part {
    /// An enum.
    #[scim(rename = "partOne")]
    pub one: Option<Level>,
    /// Another.
    #[scim(rename = "partTwo")]
    pub two: Option<Level>,
    /// A third.
    #[scim(rename = "partThree")]
    pub three: Option<Level>,
}

/// An extension with nothing to patch.
#[derive(Debug, Clone, ScimExtension)]
#[scim(schema = "urn:example:Extra")]
pub struct Extra {
    /// Read-only.
    #[scim(read_only)]
    pub count: Option<u8>,
}

/// An enum.
#[derive(Debug, Clone, ScimEnum)]
pub enum Level {
    /// The only one.
    Low,
}

/// A struct's hook.
const fn check(_: &Strict, _: &mut Report<'_, Strict>) {}

/// A field's hook.
const fn check_text(_: &str, _: &mut FieldReport<'_>) {}

#[test]
fn the_strict_types_are_usable() {
    crate::paths::assert_every_path_round_trips::<Stricter>();
}

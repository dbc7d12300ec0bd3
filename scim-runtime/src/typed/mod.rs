//! What the compiler checks: the runtime's half of everything that the derives generate.

mod derived;
mod enumeration;
mod features;
pub mod fits;
mod literal;
mod path;

/// Re-exported by `__private`, so that generated code names nothing that a user could shadow.
pub(crate) mod generated {
    pub use std::borrow::Cow;
    pub use std::fmt;
    pub use std::option::Option::{self, None, Some};
    pub use std::primitive::{str, usize};
    pub use std::str::FromStr;
    pub use std::sync::OnceLock;
    pub use std::vec::Vec;

    #[cfg(feature = "schemars")]
    pub use schemars;

    pub use crate::__scim_json_schema as json_schema;
    #[cfg(feature = "schemars")]
    pub use crate::json_schema::{enumeration_schema, structure_schema};
    pub use super::derived::{Derived, Flatten, Names, Same, Skipped, build_struct};
    pub use super::enumeration::{deserialize_enum, serialize_enum, variant_position, view_text};
    pub use super::fits;
    pub use super::literal::{DefaultOf, FromLiteral, LiteralForm, bound, default_of};
    pub use super::path::{Nothing, PathEnum, Route, parse_path, resolve_path};
    pub use crate::schema::{Attribute, AttributePath, Descriptor, PathOf, Returned};
    pub use crate::{Error, FieldReport, Report, Result, Scalar, ScimResource, Violations};
}

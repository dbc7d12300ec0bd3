//! What the compiler checks: attribute handles, and the changes that a patch enum or visitor gets.

pub mod access;
mod change;
mod compare;
mod derived;
mod edit;
mod enumeration;
#[doc(hidden)]
pub mod fits;
mod handle;
mod literal;
mod macros;
mod nothing;
mod operand;
mod other;
mod path;
mod probe;
mod request;
mod target;
mod visitor;

pub use change::{Change, ComplexChange, ExtensionChange, ListChange};
pub use edit::Edit;
pub use handle::{Flattened, Handle, Includes};
pub use operand::{IntoValue, IntoValues};
pub use target::{Selection, Target};

/// Re-exported by `__private`, so that generated code names nothing that a user could shadow.
pub(crate) mod generated {
    pub use std::borrow::Cow;
    pub use std::boxed::Box;
    pub use std::fmt;
    pub use std::option::Option::{self, None, Some};
    pub use std::primitive::{str, usize};
    pub use std::str::FromStr;
    pub use std::sync::OnceLock;
    pub use std::vec;

    #[cfg(feature = "schemars")]
    pub use schemars;

    pub use super::derived::{Flatten, Names, Same, Skipped, build_struct};
    pub use super::enumeration::{deserialize_enum, serialize_enum, variant_position, view_text};
    pub use super::literal::{FromLiteral, LiteralForm, bound, default_of};
    pub use super::nothing::Nothing;
    pub use super::path::{PathEnum, Route, parse_path, resolve_path};
    pub use super::probe::{
        ArityOf, BasePatch, BasePath, ChangeOf, ClassOf, ItemOf, Otherwise, PathIn, Probe,
        Unsupported,
    };
    pub use super::request::{PatchEnum, Request, print_variant, variant};
    pub use super::visitor::{not_offered, offer, unhandled};
    pub use super::{
        Change, ComplexChange, ExtensionChange, Flattened, Handle, Includes, access, fits,
    };
    pub use crate::__scim_boxed as boxed;
    pub use crate::field::Element;
    pub use crate::json::file_text;
    #[cfg(feature = "schemars")]
    pub use crate::json_schema::{enumeration_schema, structure_schema};
    pub use crate::patch::{BoxFuture, Dispatch, Operation, Outcome};
    pub use crate::schema::{Attribute, AttributePath, Descriptor, PathOf, Returned};
    pub use crate::{__scim_json_schema as json_schema, __scim_simple_item as simple_item};
    pub use crate::{Error, FieldReport, Report, Result, Scalar, ScimResource, Violations};
}

//! SCIM 2.0 on typed Rust values.

// Lets the derives name this crate from inside it.
extern crate self as scim_runtime;

mod address;
pub mod bulk;
mod codec;
mod error;
pub mod filter;
mod json;
#[cfg(feature = "schemars")]
mod json_schema;
mod limits;
#[cfg(feature = "memory")]
mod memory;
pub mod message;
pub mod model;
pub mod patch;
pub mod prelude;
mod projection;
pub mod query;
mod resource;
mod rules;
pub mod schema;
pub mod service;
pub mod sql;
#[cfg(feature = "store")]
#[doc(hidden)]
pub mod store;
pub mod typed;
mod validate;
mod value;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use http;

pub use codec::SchemaDocument;
pub use error::{Error, Result, ScimType, Violation, Violations};
pub use filter::Filter;
pub use limits::Limits;
#[cfg(feature = "memory")]
pub use memory::MemoryStore;
pub use patch::{Outcome, Patch, diff};
pub use projection::Projection;
pub use resource::ScimResource;
pub use rules::{ExtraMembers, RawOperation, Rules, Workaround};
pub use scim_derive::{ScimComplex, ScimEnum, ScimExtension, ScimResource};
pub use typed::{Change, ComplexChange, ExtensionChange, ListChange};
pub use validate::{FieldReport, Report};
pub use value::{Binary, DateTime, Password, Scalar, ScimValue};

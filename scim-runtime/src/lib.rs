//! SCIM 2.0 on typed Rust values.

// Lets the derives name this crate from inside it.
extern crate self as scim_runtime;

mod error;
pub mod model;
pub mod schema;
mod typed;
mod validate;
mod value;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use error::{Error, Result, ScimType, Violation, Violations};
pub use scim_derive::{ScimComplex, ScimEnum, ScimExtension, ScimResource};
pub use typed::pending::root::*;
pub use validate::{FieldReport, Report};
pub use value::{Binary, DateTime, Password, Scalar, ScimValue};

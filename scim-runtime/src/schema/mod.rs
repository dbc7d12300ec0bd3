//! Descriptors: what the derive knows about a type, as data (RFC 7643 sections 2 and 7).

mod attribute;
mod constraints;
mod descriptor;
mod other;
mod path;
mod spec;

pub use attribute::{Attribute, AttributeType, Mutability, Returned};
pub(crate) use constraints::Constraints;
pub use descriptor::Descriptor;
pub use path::{AttributePath, PathOf};
#[doc(hidden)]
pub use spec::{FieldHook, Header, Shape, Spec};

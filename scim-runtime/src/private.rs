//! What generated code and `scim-sqlx` need. Not part of the API: both pin this crate's version.

pub use serde;

pub use crate::codec::{deserialize, serialize, serialize_attributes};
pub use crate::field::{Field, Item, Wire, arity, class};
pub use crate::schema::{FieldHook, Header, Shape, Spec};
pub use crate::typed::generated::*;
pub use crate::value::text::{comparable, fold, normalize};
pub use crate::value::{Fields, List, Object, Record, Slot, Structure, Value, View};

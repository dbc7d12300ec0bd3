//! Typed access to attributes: the field types, and the views through which engines reach them.

mod binary;
mod date_time;
mod field;
mod item;
mod owned;
mod password;
mod scalar;
mod slot;
pub(crate) mod text;
mod view;

pub use binary::Binary;
pub use date_time::DateTime;
pub use field::{Field, Fields, Structure, arity};
pub use item::{Item, ScimValue, Wire, class};
pub use owned::{Record, Value};
pub use password::Password;
pub use scalar::Scalar;
pub use slot::Slot;
pub use view::{List, Object, View};

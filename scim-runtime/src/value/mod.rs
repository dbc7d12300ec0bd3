//! Typed access to attributes: the simple types, and the views through which engines reach them.

mod binary;
mod date_time;

mod owned;
mod password;
mod scalar;
mod slot;
mod structure;
pub(crate) mod text;
mod unicode;
mod view;

pub use binary::Binary;
pub use date_time::DateTime;
pub use owned::{Record, Value};
pub use password::Password;
pub use scalar::Scalar;
pub use slot::Slot;
pub use structure::{Fields, Structure};
pub use view::{List, Object, View};

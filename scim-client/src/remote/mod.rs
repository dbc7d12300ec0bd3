//! Everything that the client does, on JSON and descriptors, so that it is compiled only once.
//! `bulk` builds on `write`, that on `read`, and that on `server`.

mod bulk;
mod read;
mod server;
mod write;

pub use bulk::BulkOutcome;
pub(crate) use read::{Check, Scope, Selection};
pub(crate) use server::Remote;

//! The protocol's messages. A `PatchOp` is a [`Patch`](crate::Patch), and an `Error` is an
//! [`Error`](crate::Error), which has [`to_json`](crate::Error::to_json).

mod bulk;
mod error;
mod list;

pub use bulk::{BulkResponse, BulkResult};
pub(crate) use error::Status;
pub use list::ListResponse;

pub use crate::bulk::BulkRequest;
pub use crate::query::SearchRequest;

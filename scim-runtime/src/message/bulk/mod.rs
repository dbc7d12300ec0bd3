//! Building bulk requests, and their replies in both directions.

mod request;
mod response;
mod tree;

pub use response::{BulkResponse, BulkResult};
pub use tree::ResourceTree;

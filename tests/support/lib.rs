//! What the test targets share.

mod cases;
mod client;
mod database;
mod pattern;
pub mod vessel;

pub use cases::Case;
pub use client::{Client, Reply, TOKEN, bulk_request, patch_request};
pub use database::Database;
pub use pattern::assert_like;

#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

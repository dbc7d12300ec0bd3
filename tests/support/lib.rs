//! What the test targets share.

mod client;

pub use client::{Client, Reply, TOKEN, bulk_request, patch_request};

#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

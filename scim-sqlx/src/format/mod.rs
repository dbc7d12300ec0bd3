//! What the stored bytes mean. A change to anything here is a new format.

pub mod body;
pub mod key;
mod layout;

pub use layout::{Entries, Home, Layout, Resource};

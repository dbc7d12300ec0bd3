//! The users and groups that should exist.

mod entries;
mod tidy;
mod typed;

pub(super) use entries::{Entries, Entry};
pub use typed::Source;

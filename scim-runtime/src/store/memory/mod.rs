//! The in-memory store.

mod admin;
mod group_patch;
mod handler;
mod log;
mod memberships;
mod shared;
mod table;
mod tenant;

pub use shared::MemoryStore;

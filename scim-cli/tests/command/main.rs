//! The `scim` command as a process.

mod files;
mod process;
mod server;
mod sync;

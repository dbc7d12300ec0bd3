//! The `scim` command as a process.

mod directory;
mod files;
mod process;
mod server;
mod sync;

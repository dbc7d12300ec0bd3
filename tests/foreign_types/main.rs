//! The field types that need another crate.

mod binding;
mod fields;

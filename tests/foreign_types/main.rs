//! The field types that need another crate. Run with `--features foreign-types`.

mod binding;
mod fields;

//! Derive macros for `scim-runtime`, which re-exports and documents them.

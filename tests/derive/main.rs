//! What the derives generate, used as a program would use it.

mod boxes;
mod changes;
mod defaults;
mod field_types;
mod filters;
mod flatten;
mod hooks;
mod hygiene;
mod json_schema;
mod keys;
mod lints;
mod patches;
mod paths;
mod prelude;
mod printer;

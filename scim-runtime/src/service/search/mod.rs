//! Queries on one resource type or on all of them.

mod merge;
mod source;

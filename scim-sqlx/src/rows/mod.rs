//! Reading and writing each table.
//!
//! Here and in searches, `+ 0`, `|| ''` and `coalesce(…, FALSE)` keep a planner from using an index
//! for a condition. One that takes a group or a tenant for small would otherwise walk all of it to
//! find a single row.

pub mod claims;
pub mod counts;
pub mod members;
pub mod read;
pub mod values;
pub mod write;

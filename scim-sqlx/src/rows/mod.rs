//! Reading and writing each table.

pub mod claims;
pub mod counts;
pub mod members;
pub mod read;
pub mod values;
pub mod write;

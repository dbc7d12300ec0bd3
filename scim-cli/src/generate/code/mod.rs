//! Rust source for structs whose names and attributes are settled.

mod field;
mod literal;
mod print;

pub use field::Field;
pub use literal::text;
pub use print::{Struct, print};

//! From resources to rows. Each write is one transaction.

mod children;
mod create;
mod delete;
mod elements;
mod members;
mod unique;
mod update;
mod wanted;

pub use create::create;
pub use delete::delete;
pub use update::{Basis, update};
pub use wanted::{check_none_is_lost, member};

//! `scim sync`

mod arguments;
mod command;
mod show;

pub use arguments::Arguments;
pub use command::run;

//! A bulk request of any size, in as many requests as the server needs.

mod item;
mod post;
mod results;
mod run;
mod single;

pub use results::BulkOutcome;

//! `/Bulk`.

mod budget;
mod get;
mod run;

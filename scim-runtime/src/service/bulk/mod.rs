//! `/Bulk`.

mod batch;
mod budget;
mod get;
mod run;
mod state;
mod step;

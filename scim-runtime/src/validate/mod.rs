//! Defaults, constraints and hooks.

mod report;

pub use report::{FieldReport, Report};

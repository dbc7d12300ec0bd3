//! Defaults, constraints and hooks.

mod complete;
mod constraints;
mod hooks;
mod names;
mod report;

pub(crate) use complete::Completer;
pub(crate) use constraints::{check_given, check_size};
pub(crate) use hooks::{run_hooks, run_hooks_on_value};
pub(crate) use names::first_fault;
pub use report::{FieldReport, Report};

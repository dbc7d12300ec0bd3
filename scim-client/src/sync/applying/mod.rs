//! Carrying a plan out. Each file builds on those before it in this order: `run`, `update`,
//! `members`, `create`, `phases`.

mod create;
mod members;
mod phases;
mod run;
mod update;

pub(super) use phases::apply;

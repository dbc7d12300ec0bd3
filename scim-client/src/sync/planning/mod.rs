//! Reading the target and deciding what to change. Nothing is written.

mod draft;
mod matching;
mod members;
mod prune;
mod references;
mod steps;
mod support;

pub(super) use draft::Draft;
pub(super) use steps::plan;

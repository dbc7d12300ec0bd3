//! Reading from a server. Each file builds on those before it in this order: `pager`, `pages`,
//! `discovery`, `fetch`, `members`, `listing`.

mod discovery;
mod fetch;
mod listing;
mod members;
mod pager;
mod pages;
mod selection;

pub(crate) use selection::{Check, Scope, Selection};

//! What real servers are reported to do, each against a mock. None of the hosted ones was tried.

mod aws;
mod groups;
mod limits;
mod replies;
mod strictness;

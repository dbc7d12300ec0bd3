//! The typed face of the client. Each method converts and hands over to code that is not generic.

mod builder;
mod calls;
mod listing;

pub use builder::ClientBuilder;
pub use calls::Client;
pub use listing::Listing;

//! `/Schemas`, `/ResourceTypes` and `/ServiceProviderConfig` (RFC 7644 section 4).

mod catalog;
mod config;
mod document;
mod own_schemas;
mod serve;

pub use catalog::DiscoveryDocuments;

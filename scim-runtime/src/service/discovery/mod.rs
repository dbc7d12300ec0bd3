//! `/Schemas`, `/ResourceTypes` and `/ServiceProviderConfig` (RFC 7644 section 4).

mod serve;

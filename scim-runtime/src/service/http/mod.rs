//! HTTP in and out.

mod admit;
#[cfg(feature = "axum")]
mod axum;
mod base_url;
#[cfg(feature = "tokio")]
mod finish;
#[cfg(feature = "tower")]
mod lease;
mod media;
mod reply;
mod respond;
mod route;
#[cfg(feature = "tower")]
mod tower;

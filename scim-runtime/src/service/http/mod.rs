//! HTTP in and out.

#[cfg(feature = "axum")]
mod axum;
mod base_url;
mod reply;
mod respond;
mod route;
#[cfg(feature = "tower")]
mod tower;

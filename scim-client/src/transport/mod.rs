//! How a request reaches a server.

mod in_process;
mod interface;
#[cfg(feature = "reqwest")]
mod network;

pub(crate) use in_process::InProcess;
pub(crate) use interface::AnyTransport;
pub use interface::{Transport, TransportError};
#[cfg(feature = "reqwest")]
pub(crate) use network::network;

//! Request bodies as text and as plain JSON, before any schema is consulted.

mod encoding;
mod envelope;
mod reader;
mod tree;
pub(crate) mod write;

pub use encoding::file_text;
pub(crate) use encoding::{body_text, check_charset};
pub(crate) use envelope::Envelope;
pub(crate) use reader::{Fill, Key, Reader, malformed, too_deep};
pub(crate) use tree::Json;

use std::fmt;

use subtle::ConstantTimeEq;

/// A write-only secret that prints redacted.
///
/// It holds either the text that a client sent or the hash that a store made of it. The two are
/// told apart by state, not by looks, so a password that resembles a hash is still hashed.
#[derive(Clone)]
pub struct Password {
    text: String,
    hashed: bool,
}

impl Password {
    /// A password in the clear.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), hashed: false }
    }

    /// A password known only by its hash, such as a PHC string read from a database.
    pub fn from_hash(hash: impl Into<String>) -> Self {
        Self { text: hash.into(), hashed: true }
    }

    /// The text as the client sent it; `None` once it has been hashed.
    pub fn expose(&self) -> Option<&str> {
        (!self.hashed).then_some(&self.text)
    }

    /// The hash; `None` while the password is in the clear.
    pub fn as_hash(&self) -> Option<&str> {
        self.hashed.then_some(&self.text)
    }
}

impl From<&str> for Password {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Password {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl PartialEq for Password {
    fn eq(&self, other: &Self) -> bool {
        self.hashed == other.hashed && bool::from(self.text.as_bytes().ct_eq(other.text.as_bytes()))
    }
}

impl Eq for Password {}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(<redacted>)")
    }
}

impl fmt::Display for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<redacted>")
    }
}

//! What a caller wants a connection for, and how long it waits.

use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Reads that an index answers quickly. Each statement may see a snapshot of its own, which
    /// saves the two exchanges that begin and end a transaction.
    Lookup,
    /// Reads that see one snapshot, and may be slow.
    Read,
    Write,
}

/// The time limits, which all shrink with that of a statement.
#[derive(Clone, Copy)]
pub struct Limits {
    pub statement: Duration,
}

impl Limits {
    pub const DEFAULT: Self = Self { statement: Duration::from_secs(30) };

    /// How long to wait for a connection, or for a lock that someone else holds.
    pub fn patience(self) -> Duration {
        self.statement.min(Duration::from_secs(5))
    }

    /// How long a connection that has lain idle may stay silent before it is taken for dead.
    pub fn sign_of_life(self) -> Duration {
        self.patience() * 2 / 5
    }
}

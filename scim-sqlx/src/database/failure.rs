//! What the database's failures mean to a client, and to whoever starts the server.

use std::error::Error as _;
use std::fmt;

use scim_runtime::Error;
use sqlx::postgres::PgDatabaseError;
use sqlx::sqlite::SqliteError;

/// Why a database could not be opened. The message never holds the URL or its password.
#[derive(Debug)]
pub struct OpenError(String);

impl OpenError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    fn because(cause: &dyn fmt::Display) -> Self {
        Self(format!("cannot open the database: {cause}"))
    }

    pub(crate) fn from_failure(error: Error) -> Self {
        Self::because(&error.source().unwrap_or(&error))
    }

    pub(crate) fn from_driver(error: sqlx::Error) -> Self {
        match error.as_database_error() {
            Some(refusal) => Self::because(&refusal.message()),
            None => Self::because(&error),
        }
    }
}

impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for OpenError {}

mod sqlite {
    pub const BUSY: i32 = 5;
    /// Busy, locked, out of memory, read-only, interrupted, I/O error, full, cannot open, and a
    /// lost race for the WAL.
    pub const PASSING: [i32; 9] = [BUSY, 6, 7, 8, 9, 10, 13, 14, 15];
}

mod postgres {
    /// A serialization failure and a deadlock: the transaction was undone, and can be repeated.
    pub const LOST_RACE: [&str; 2] = ["40001", "40P01"];
    /// By prefix: the connection, a standby or an idle transaction, credentials, a missing
    /// database, resources, locks, a shutdown or a timeout, and I/O.
    pub const PASSING: [&str; 9] = ["08", "25006", "25P03", "28", "3D", "53", "55", "57", "58"];
}

pub(super) fn is_busy(error: &sqlx::Error) -> bool {
    sqlite_code(error) == Some(sqlite::BUSY)
}

pub(super) fn classify(error: sqlx::Error) -> Error {
    use sqlx::Error::{Io, PoolClosed, PoolTimedOut, Protocol, Tls, WorkerCrashed};
    let refusal = error.as_database_error();
    let state = refusal.and_then(|e| e.try_downcast_ref()).map_or("", PgDatabaseError::code);
    if postgres::LOST_RACE.contains(&state) {
        return Error::version_conflict();
    }
    let passing =
        matches!(error, Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed)
            || postgres::PASSING.iter().any(|class| state.starts_with(class))
            || sqlite_code(&error).is_some_and(|code| sqlite::PASSING.contains(&code));
    // Only the message: PostgreSQL's details quote the row, with its secrets.
    let cause = refusal.map_or_else(|| error.to_string(), |refusal| refusal.message().to_owned());
    if passing { Error::unavailable(cause) } else { Error::internal(cause) }
}

fn sqlite_code(error: &sqlx::Error) -> Option<i32> {
    let refusal = error.as_database_error()?;
    refusal.try_downcast_ref::<SqliteError>()?;
    refusal.code()?.parse().ok().map(|extended: i32| extended & 0xff)
}

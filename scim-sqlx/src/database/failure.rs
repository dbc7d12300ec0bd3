//! What the database's failures mean to a client, and to whoever starts the server.

use std::error::Error as _;
use std::time::Duration;
use std::{fmt, io};

use scim_runtime::Error;
use sqlx::postgres::PgDatabaseError;
use sqlx::sqlite::SqliteError;

use super::access::Access;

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
        Self::because(&message(&error))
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
    /// By prefix: the server has ended the session.
    pub const ENDED: [&str; 3] = ["08", "25P03", "57P"];
    /// A prepared statement that is missing, or that exists already.
    pub const WRONG_SESSION: [&str; 2] = ["26000", "42P05"];
}

pub(super) fn is_busy(error: &sqlx::Error) -> bool {
    sqlite_code(error) == Some(sqlite::BUSY)
}

/// Whether the connection is of no more use.
pub(super) fn is_lost(error: &sqlx::Error) -> bool {
    use sqlx::Error::{Io, Protocol, Tls};
    matches!(error, Io(_) | Tls(_) | Protocol(_))
        || postgres::ENDED.iter().any(|class| postgres_state(error).starts_with(class))
}

pub(super) fn silence(limit: Duration) -> sqlx::Error {
    let message = format!("no answer in {limit:?}");
    io::Error::new(io::ErrorKind::TimedOut, message).into()
}

pub(super) async fn within<T>(
    limit: Duration,
    work: impl Future<Output = sqlx::Result<T>>,
) -> sqlx::Result<T> {
    tokio::time::timeout(limit, work).await.unwrap_or_else(|_| Err(silence(limit)))
}

/// The service repeats a write that has lost a race, but not a read.
pub(super) fn classify_for(access: Access, error: sqlx::Error) -> Error {
    if access != Access::Write && postgres::LOST_RACE.contains(&postgres_state(&error)) {
        return Error::unavailable(message(&error));
    }
    classify(error)
}

/// A version conflict for a lost race, 503 for what may pass, and 500 for the rest.
pub fn classify(error: sqlx::Error) -> Error {
    use sqlx::Error::{PoolClosed, PoolTimedOut, WorkerCrashed};
    let state = postgres_state(&error);
    if postgres::LOST_RACE.contains(&state) {
        return Error::version_conflict();
    }
    let passing = is_lost(&error)
        || matches!(error, PoolTimedOut | PoolClosed | WorkerCrashed)
        || postgres::PASSING.iter().any(|class| state.starts_with(class))
        || sqlite_code(&error).is_some_and(|code| sqlite::PASSING.contains(&code));
    let mut cause = message(&error);
    if postgres::WRONG_SESSION.contains(&state) {
        cause.push_str("; behind a connection pooler, add ?statement-cache-capacity=0 to the URL");
    }
    if passing { Error::unavailable(cause) } else { Error::internal(cause) }
}

/// Only the message: PostgreSQL's details quote the row, with its secrets.
pub(super) fn message(error: &sqlx::Error) -> String {
    error.as_database_error().map_or_else(|| error.to_string(), |it| it.message().to_owned())
}

/// The SQLSTATE; empty for any other error.
pub(super) fn postgres_state(error: &sqlx::Error) -> &str {
    let refusal = error.as_database_error();
    refusal.and_then(|refusal| refusal.try_downcast_ref()).map_or("", PgDatabaseError::code)
}

fn sqlite_code(error: &sqlx::Error) -> Option<i32> {
    let refusal = error.as_database_error()?;
    refusal.try_downcast_ref::<SqliteError>()?;
    refusal.code()?.parse().ok().map(|extended: i32| extended & 0xff)
}

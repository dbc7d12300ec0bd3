//! The two databases behind one interface, so that each statement is written once.

mod connect;
mod failure;
mod migrate;
mod sql;
mod transaction;

use std::sync::Arc;
use std::time::Duration;

use sqlx::{PgPool, SqlitePool};
use tokio::sync::Mutex;

pub use failure::OpenError;
pub(crate) use sql::sql;
pub use sql::{Dialect, Sql};
pub use transaction::{Access, Transaction};

/// How long to wait for a connection, or for a lock that someone else holds.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub struct Database {
    pool: Pool,
    /// How long one statement may take.
    pub timeout: Duration,
}

#[derive(Clone)]
enum Pool {
    /// SQLite has one writer at a time, and those that wait for it poll. Queueing them here is
    /// fair, and leaves the connections to readers.
    Sqlite {
        pool: SqlitePool,
        writer: Arc<Mutex<()>>,
    },
    Postgres(PgPool),
}

impl Database {
    pub async fn sqlite(pool: SqlitePool) -> Result<Self, OpenError> {
        Self::open(Pool::Sqlite { pool, writer: Arc::default() }).await
    }

    pub async fn postgres(pool: PgPool) -> Result<Self, OpenError> {
        Self::open(Pool::Postgres(pool)).await
    }

    async fn open(pool: Pool) -> Result<Self, OpenError> {
        let database = Self { pool, timeout: Duration::from_secs(30) };
        database.migrate().await?;
        Ok(database)
    }

    pub fn dialect(&self) -> Dialect {
        match self.pool {
            Pool::Sqlite { .. } => Dialect::Sqlite,
            Pool::Postgres(_) => Dialect::Postgres,
        }
    }

    pub async fn close(&self) {
        match &self.pool {
            Pool::Sqlite { pool, .. } => pool.close().await,
            Pool::Postgres(pool) => pool.close().await,
        }
    }
}

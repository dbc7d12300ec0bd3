//! The two databases behind one interface, so that each statement is written once.

mod access;
mod failure;
mod gate;
mod migrate;
mod postgres;
mod sql;
mod sqlite;
mod statement;
mod transaction;

use std::sync::Arc;
use std::time::Duration;

use scim_runtime::Result;
use sqlx::{PgPool, SqlitePool};

pub use access::Access;
pub use failure::{OpenError, classify};
pub(crate) use sql::sql;
pub use sql::{Array, Bound, Dialect, Sql, Threat};
pub use statement::Connection;
pub use transaction::Transaction;

use access::Limits;
use postgres::{Planning, Postgres};
use sqlite::Sqlite;
use transaction::Lease;

#[derive(Clone)]
pub struct Database {
    driver: Driver,
    /// How long one statement may take. `Duration::MAX` is no limit.
    pub timeout: Duration,
}

#[derive(Clone)]
enum Driver {
    Sqlite(Arc<Sqlite>),
    Postgres(Arc<Postgres>),
}

/// With the store's tables, which these create or migrate.
impl Database {
    pub async fn connect(url: &str) -> Result<Self, OpenError> {
        Self::new(Driver::connect(url, Planning::ByIndex).await?).with_store().await
    }

    pub async fn sqlite(pool: SqlitePool) -> Result<Self, OpenError> {
        Self::over_sqlite(pool).await?.with_store().await
    }

    pub async fn postgres(pool: PgPool) -> Result<Self, OpenError> {
        let postgres = Postgres::over(pool, Planning::ByIndex).await?;
        Self::new(Driver::Postgres(postgres.into())).with_store().await
    }

    async fn with_store(self) -> Result<Self, OpenError> {
        if self.dialect() == Dialect::Postgres {
            let found = async { self.begin(Access::Lookup).await?.rows(postgres::schemas()).await };
            postgres::check_schema(found.await.map_err(OpenError::from_failure)?)?;
        }
        self.migrate().await?;
        Ok(self)
    }
}

/// For an application's own tables: nothing is created, and the planner is left to itself.
impl Database {
    pub async fn reach(url: &str) -> Result<Self, OpenError> {
        Driver::connect(url, Planning::Free).await.map(Self::new)
    }

    pub async fn over_sqlite(pool: SqlitePool) -> Result<Self, OpenError> {
        Ok(Self::new(Driver::Sqlite(Sqlite::over(pool).await?.into())))
    }

    pub async fn over_postgres(pool: PgPool) -> Result<Self, OpenError> {
        Ok(Self::new(Driver::Postgres(Postgres::over(pool, Planning::Free).await?.into())))
    }
}

impl Database {
    fn new(driver: Driver) -> Self {
        Self { driver, timeout: Limits::DEFAULT.statement }
    }

    pub fn dialect(&self) -> Dialect {
        match self.driver {
            Driver::Sqlite(_) => Dialect::Sqlite,
            Driver::Postgres(_) => Dialect::Postgres,
        }
    }

    /// Never hold two at once: there may be only one connection.
    pub async fn begin(&self, access: Access) -> Result<Transaction> {
        let limits = Limits { statement: self.timeout };
        // Boxed, since sqlx's futures are large and would be part of every caller's.
        let lease = match &self.driver {
            Driver::Sqlite(sqlite) => Lease::Sqlite(Box::pin(sqlite.begin(access, limits)).await?),
            Driver::Postgres(postgres) => {
                Lease::Postgres(Box::pin(postgres.begin(access, limits)).await?)
            }
        };
        Ok(Transaction::new(lease, access, limits))
    }

    pub async fn close(&self) {
        match &self.driver {
            Driver::Sqlite(sqlite) => sqlite.close().await,
            Driver::Postgres(postgres) => postgres.close().await,
        }
    }
}

impl Driver {
    async fn connect(url: &str, planning: Planning) -> Result<Self, OpenError> {
        match url.split_once(':') {
            Some(("sqlite", _)) => Ok(Self::Sqlite(Sqlite::connect(url).await?.into())),
            Some(("postgres" | "postgresql", rest)) if rest.starts_with("//") => {
                Ok(Self::Postgres(Postgres::connect(url, planning).await?.into()))
            }
            // The URL may hold a password, so no message quotes it.
            _ => Err(OpenError::new("the database URL must be sqlite:PATH or postgres://…")),
        }
    }
}

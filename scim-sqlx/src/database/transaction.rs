//! Running statements. Everything happens in a transaction, which rolls back when it is dropped.

use std::sync::Arc;
use std::time::Duration;

use scim_runtime::{Error, Result};
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, FromRow, Postgres, Sqlite};
use tokio::sync::OwnedMutexGuard;

use super::failure::classify;
use super::sql::Bound;
use super::{Database, Dialect, PATIENCE, Pool, Sql, sql};

/// Every statement is written to go from index to index. Left to its statistics, PostgreSQL scans a
/// table while it is small and keeps that plan while it grows, as it does in a first import. And it
/// would take far longer to compile a long filter than to run it.
const PLANNING: &str = "SET LOCAL enable_seqscan = off; SET LOCAL enable_hashjoin = off; \
    SET LOCAL enable_mergejoin = off; SET LOCAL jit = off";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Sees one snapshot.
    Read,
    Write,
}

pub struct Transaction {
    driver: Driver,
    timeout: Duration,
    _turn: Option<OwnedMutexGuard<()>>,
}

enum Driver {
    Sqlite(sqlx::Transaction<'static, Sqlite>),
    Postgres(sqlx::Transaction<'static, Postgres>),
}

/// A tuple that either database can fill.
pub trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin {}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Row for T {}

/// Evaluates the same code for whichever driver it is.
macro_rules! either {
    ($driver:expr, |$inner:ident| $code:expr) => {
        match $driver {
            Driver::Sqlite($inner) => $code,
            Driver::Postgres($inner) => $code,
        }
    };
}

impl Database {
    pub async fn begin(&self, access: Access) -> Result<Transaction> {
        // Boxed, since sqlx's futures are large and would be part of every caller's.
        within(self.timeout, Box::pin(self.begin_unbounded(access))).await
    }

    async fn begin_unbounded(&self, access: Access) -> sqlx::Result<Transaction> {
        let (driver, turn) = match (&self.pool, access) {
            (Pool::Sqlite { pool, .. }, Access::Read) => {
                (Driver::Sqlite(pool.begin().await?), None)
            }
            (Pool::Sqlite { pool, writer }, Access::Write) => {
                let turn = Arc::clone(writer).lock_owned().await;
                (Driver::Sqlite(pool.begin_with("BEGIN IMMEDIATE").await?), Some(turn))
            }
            (Pool::Postgres(pool), _) => {
                let begin = AssertSqlSafe(self.postgres_begin(access));
                (Driver::Postgres(pool.begin_with(begin).await?), None)
            }
        };
        Ok(Transaction { driver, timeout: self.timeout, _turn: turn })
    }

    /// The settings are local, so they suit a pool that is shared or behind a connection pooler.
    fn postgres_begin(&self, access: Access) -> String {
        let isolation = match access {
            Access::Read => "REPEATABLE READ READ ONLY",
            Access::Write => "READ COMMITTED",
        };
        let timeout = self.timeout.as_millis().clamp(1, i32::MAX as u128);
        format!(
            "BEGIN ISOLATION LEVEL {isolation}; {PLANNING}; SET LOCAL lock_timeout = {}; \
             SET LOCAL statement_timeout = {timeout}; \
             SET LOCAL idle_in_transaction_session_timeout = {timeout}",
            PATIENCE.as_millis()
        )
    }
}

impl Transaction {
    /// How many rows or values one statement takes.
    pub const BATCH: usize = 500;
    /// A statement with more values is unlikely to come again, and is not kept prepared.
    const MOST_VALUES_CACHED: usize = 400;

    pub fn dialect(&self) -> Dialect {
        match self.driver {
            Driver::Sqlite(_) => Dialect::Sqlite,
            Driver::Postgres(_) => Dialect::Postgres,
        }
    }

    pub async fn rows<T: Row>(&mut self, statement: Sql) -> Result<Vec<T>> {
        let (text, values) = statement.finish(self.dialect());
        either!(&mut self.driver, |transaction| {
            let query = sqlx::query_as(AssertSqlSafe(text))
                .persistent(values.len() <= Self::MOST_VALUES_CACHED);
            let query = values.into_iter().fold(query, |query, value| match value {
                Bound::Integer(number) => query.bind(number),
                Bound::Text(text) => query.bind(text),
                Bound::Bytes(bytes) => query.bind(bytes),
            });
            within(self.timeout, Box::pin(query.fetch_all(&mut **transaction))).await
        })
    }

    /// The only column of each row.
    pub async fn column<T>(&mut self, statement: Sql) -> Result<Vec<T>>
    where
        (T,): Row,
    {
        Ok(self.rows(statement).await?.into_iter().map(|(value,)| value).collect())
    }

    pub async fn scalar<T>(&mut self, statement: Sql) -> Result<Option<T>>
    where
        (T,): Row,
    {
        Ok(self.column(statement).await?.pop())
    }

    pub async fn count(&mut self, statement: Sql) -> Result<usize> {
        let count: Option<i64> = self.scalar(statement).await?;
        Ok(count.and_then(|count| count.try_into().ok()).unwrap_or_default())
    }

    pub async fn run(&mut self, statement: Sql) -> Result<()> {
        self.column::<i64>(statement).await.map(drop)
    }

    /// Runs a statement for each batch of `items`, which it gets as a list.
    pub async fn in_batches<T: Row>(
        &mut self,
        items: Vec<Sql>,
        statement: impl Fn(Sql) -> Sql,
    ) -> Result<Vec<T>> {
        let (mut items, mut rows) = (items.into_iter(), Vec::new());
        while items.len() > 0 {
            let list = Sql::list(items.by_ref().take(Self::BATCH));
            rows.extend(self.rows(statement(list)).await?);
        }
        Ok(rows)
    }

    /// Like [`in_batches`](Self::in_batches), for statements that return nothing.
    pub async fn run_in_batches(
        &mut self,
        items: Vec<Sql>,
        statement: impl Fn(Sql) -> Sql,
    ) -> Result<()> {
        self.in_batches::<(i64,)>(items, statement).await.map(drop)
    }

    /// Inserts `rows`, each in parentheses, into a table with its columns.
    pub async fn insert(&mut self, table: &'static str, rows: Vec<Sql>) -> Result<()> {
        self.run_in_batches(rows, |rows| sql!("INSERT INTO ? VALUES ?", sql!(table), rows)).await
    }

    /// Runs several statements, for as long as they take.
    pub(super) async fn script(&mut self, text: String) -> Result<()> {
        let script = sqlx::raw_sql(AssertSqlSafe(text));
        either!(&mut self.driver, |inner| script.execute(&mut **inner).await.map(drop))
            .map_err(classify)
    }

    pub async fn commit(self) -> Result<()> {
        either!(self.driver, |inner| within(self.timeout, Box::pin(inner.commit())).await)
    }
}

async fn within<T>(timeout: Duration, work: impl Future<Output = sqlx::Result<T>>) -> Result<T> {
    match tokio::time::timeout(timeout, work).await {
        Ok(outcome) => outcome.map_err(classify),
        Err(_) => Err(Error::unavailable(format!("the database did not answer in {timeout:?}"))),
    }
}

//! A statement and its values, as sqlx takes them.

use scim_runtime::sql::{Sql, Value};
use scim_runtime::{Error, Result};
use sqlx::query::Query;
use sqlx::{AssertSqlSafe, Executor, IntoArguments, Postgres, Sqlite};

use super::refusal::Blame;
use crate::database::classify;

/// Runs `sql` with its values bound, on a pool or a connection, and returns its rows.
///
/// The error is fit for a client: 409 for a unique violation, 400 for any other constraint, 503 for
/// an outage and otherwise 500. None of them shows SQL.
pub async fn fetch_all<'c, DB: Driver>(
    executor: impl Executor<'c, Database = DB>,
    sql: &Sql,
) -> Result<Vec<DB::Row>> {
    let rows = DB::bound(sql, true).map_err(Error::internal)?.fetch_all(executor).await;
    rows.map_err(failure)
}

/// Like [`fetch_all`], but returns how many rows the statement changed.
pub async fn execute<'c, DB: Driver>(
    executor: impl Executor<'c, Database = DB>,
    sql: &Sql,
) -> Result<u64> {
    let done = DB::bound(sql, true).map_err(Error::internal)?.execute(executor).await;
    done.map(|done| DB::rows_affected(&done)).map_err(failure)
}

fn failure(error: sqlx::Error) -> Error {
    Blame::default().refusal(&error).unwrap_or_else(|| classify(error))
}

/// sqlx's `Sqlite` or `Postgres`.
pub trait Driver: sqlx::Database<Arguments: IntoArguments<Self>> {
    /// `keep` says whether the statement may stay prepared.
    fn bound(sql: &Sql, keep: bool) -> sqlx::Result<Query<'static, Self, Self::Arguments>>;

    fn rows_affected(done: &Self::QueryResult) -> u64;
}

/// A statement with more values is unlikely to come again.
const MOST_VALUES_KEPT: usize = 100;

macro_rules! drivers {
    ($($driver:ty),*) => {$(
        impl Driver for $driver {
            fn bound(sql: &Sql, keep: bool) -> sqlx::Result<Query<'static, Self, Self::Arguments>> {
                let keep = keep && sql.values().len() <= MOST_VALUES_KEPT;
                let query = sqlx::query(AssertSqlSafe(sql.text())).persistent(keep);
                sql.values().iter().try_fold(query, |query, value| match value {
                    Value::Text(text) => Ok(query.bind(text)),
                    Value::Integer(number) => Ok(query.bind(number)),
                    Value::Real(number) => Ok(query.bind(number)),
                    Value::Boolean(flag) => Ok(query.bind(flag)),
                    _ => Err(sqlx::Error::Encode("a value of an unknown type".into())),
                })
            }

            fn rows_affected(done: &Self::QueryResult) -> u64 {
                done.rows_affected()
            }
        }
    )*};
}

drivers!(Sqlite, Postgres);

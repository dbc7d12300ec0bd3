//! One statement, bound and sent through either driver.

use futures_util::stream::{self, BoxStream, StreamExt, TryStreamExt};
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, FromRow, PgConnection, SqliteConnection};

use super::sql::{Array, Bound, Dialect, Sql};

/// A driver's own connection.
pub enum Connection<'a> {
    Sqlite(&'a mut SqliteConnection),
    Postgres(&'a mut PgConnection),
}

/// A tuple that either database can fill.
pub trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin {}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Row for T {}

pub enum RawRow {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

impl RawRow {
    pub fn decode<T: Row>(&self) -> sqlx::Result<T> {
        match self {
            Self::Sqlite(row) => T::from_row(row),
            Self::Postgres(row) => T::from_row(row),
        }
    }
}

/// A statement with more values is unlikely to come again, and is not kept prepared.
const MOST_VALUES_KEPT: usize = 400;

impl<'a> Connection<'a> {
    pub(super) fn fetch(self, statement: Sql, keep: bool) -> BoxStream<'a, sqlx::Result<RawRow>> {
        let keep = keep && statement.value_count() <= MOST_VALUES_KEPT;
        match self {
            Self::Sqlite(connection) => {
                let (text, values) = statement.finish(Dialect::Sqlite);
                if values.iter().any(|value| matches!(value, Bound::Array(_))) {
                    let refusal = sqlx::Error::Encode("SQLite has no arrays".into());
                    return stream::iter([Err(refusal)]).boxed();
                }
                let query = sqlx::query(AssertSqlSafe(text)).persistent(keep);
                let query = values.into_iter().fold(query, |query, value| match value {
                    Bound::Integer(number) => query.bind(number),
                    Bound::Text(text) => query.bind(text),
                    Bound::Bytes(bytes) => query.bind(bytes),
                    Bound::Array(_) => query.bind(None::<i64>),
                });
                query.fetch(connection).map_ok(RawRow::Sqlite).boxed()
            }
            Self::Postgres(connection) => {
                let (text, values) = statement.finish(Dialect::Postgres);
                let query = sqlx::query(AssertSqlSafe(text)).persistent(keep);
                let query = values.into_iter().fold(query, |query, value| match value {
                    Bound::Integer(number) => query.bind(number),
                    Bound::Text(text) => query.bind(text),
                    Bound::Bytes(bytes) => query.bind(bytes),
                    Bound::Array(Array::Integers(numbers)) => query.bind(numbers),
                    Bound::Array(Array::Texts(texts)) => query.bind(texts),
                    Bound::Array(Array::Bytes(bytes)) => query.bind(bytes),
                });
                query.fetch(connection).map_ok(RawRow::Postgres).boxed()
            }
        }
    }

    pub(super) async fn script(self, text: String) -> sqlx::Result<()> {
        let script = sqlx::raw_sql(AssertSqlSafe(text));
        match self {
            Self::Sqlite(connection) => script.execute(connection).await.map(drop),
            Self::Postgres(connection) => script.execute(connection).await.map(drop),
        }
    }
}

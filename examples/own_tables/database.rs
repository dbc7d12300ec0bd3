//! What connects `scim_runtime::sql` to sqlx, and what the users and groups tables share.

use scim_runtime::prelude::*;
use scim_runtime::sql::{Clauses, Column, Dialect, Encoding, Sql, Value};
use scim_runtime::{Error, Result};
use sqlx::sqlite::{SqliteArguments, SqliteRow};
use sqlx::{AssertSqlSafe, Row, Sqlite, SqliteConnection, SqlitePool, Transaction};

pub fn sql(start: &str) -> Sql {
    Sql::new(Dialect::Sqlite, start)
}

pub fn prepared(sql: &Sql) -> Result<sqlx::query::Query<'_, Sqlite, SqliteArguments>> {
    let query = sqlx::query(AssertSqlSafe(sql.text()));
    sql.values().iter().try_fold(query, |query, value| match value {
        Value::Text(text) => Ok(query.bind(text)),
        Value::Integer(number) => Ok(query.bind(number)),
        Value::Real(number) => Ok(query.bind(number)),
        Value::Boolean(flag) => Ok(query.bind(flag)),
        _ => Err(Error::internal("a value of an unknown type")),
    })
}

pub fn failure(error: sqlx::Error) -> Error {
    match error.as_database_error() {
        Some(cause) if cause.is_unique_violation() => {
            Error::scim(ScimType::Uniqueness, "this name is already taken")
        }
        Some(cause) if cause.is_foreign_key_violation() => {
            Error::scim(ScimType::InvalidValue, "members: each value must be the id of a user")
        }
        None if matches!(error, sqlx::Error::PoolTimedOut) => Error::unavailable(error),
        _ => Error::internal(error),
    }
}

/// Takes the write lock at once, so that nothing changes between reading and writing.
pub async fn begin_write(pool: &SqlitePool) -> Result<Transaction<'static, Sqlite>> {
    pool.begin_with("BEGIN IMMEDIATE").await.map_err(failure)
}

pub fn time_column(name: &str) -> Column {
    Column::new(name).encoding(Encoding::UnixSeconds).not_null()
}

pub fn meta(row: &SqliteRow) -> Meta {
    Meta {
        created: DateTime::from_unix(row.get("created"), 0),
        last_modified: DateTime::from_unix(row.get("modified"), 0),
        version: Some(format!("W/\"{}\"", row.get::<i64, _>("version"))),
        ..Meta::default()
    }
}

/// One tenant's rows of a table.
#[derive(Clone)]
pub struct Table {
    name: &'static str,
    pub tenant: String,
}

impl Table {
    pub fn new(name: &'static str, context: &Context) -> Self {
        Self { name, tenant: context.tenant().to_owned() }
    }

    /// Ends in `AND`, for one more condition.
    fn statement(&self, start: &str) -> Sql {
        sql(start)
            .push(" FROM ")
            .push(self.name)
            .push(" WHERE tenant = ")
            .bind(&self.tenant)
            .push(" AND ")
    }

    pub async fn row(&self, db: &mut SqliteConnection, id: &str) -> Result<Option<SqliteRow>> {
        let select = self.statement("SELECT *").push("id = ").bind(id);
        prepared(&select)?.fetch_optional(db).await.map_err(failure)
    }

    /// The rows of a page, and the number of matches on all pages.
    pub async fn rows(
        &self,
        db: &mut SqliteConnection,
        clauses: &Clauses,
    ) -> Result<(Vec<SqliteRow>, usize)> {
        let count = self.statement("SELECT count(*)").append(clauses.filter());
        let total: u64 = prepared(&count)?.fetch_one(&mut *db).await.map_err(failure)?.get(0);
        let select = self.statement("SELECT *").append(clauses.selection());
        let rows = prepared(&select)?.fetch_all(db).await.map_err(failure)?;
        Ok((rows, total as usize))
    }

    /// The stored version, which must be the `expected` one if there is one.
    pub async fn version(
        &self,
        db: &mut SqliteConnection,
        id: &str,
        expected: Option<&str>,
    ) -> Result<Option<String>> {
        let version = meta(&self.row(db, id).await?.ok_or_else(|| Error::not_found(id))?).version;
        if expected.is_some() && expected != version.as_deref() {
            return Err(Error::version_conflict());
        }
        Ok(version)
    }

    pub async fn delete(&self, pool: &SqlitePool, id: &str, version: Option<&str>) -> Result<()> {
        let mut transaction = begin_write(pool).await?;
        self.version(&mut transaction, id, version).await?;
        let delete = self.statement("DELETE").push("id = ").bind(id);
        prepared(&delete)?.execute(&mut *transaction).await.map_err(failure)?;
        transaction.commit().await.map_err(failure)
    }
}

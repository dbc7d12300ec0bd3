//! Running statements. Whatever has not been committed rolls back when its transaction is dropped.

use futures_util::stream::{BoxStream, TryStreamExt};
use scim_runtime::{Error, Result};
use tokio::time::timeout;

use super::access::{Access, Limits};
use super::failure::{classify_for, is_lost, postgres_state, silence};
use super::sql::{Dialect, Sql};
use super::statement::{Connection, RawRow, Row};
use super::{postgres, sqlite};

pub struct Transaction {
    lease: Lease,
    access: Access,
    limits: Limits,
}

pub(super) enum Lease {
    Sqlite(sqlite::Lease),
    Postgres(postgres::Lease),
}

const UNIQUE_VIOLATION: &str = "23505";

type Sink<'a> = &'a mut (dyn FnMut(RawRow) -> sqlx::Result<()> + Send);

impl Transaction {
    pub(super) fn new(lease: Lease, access: Access, limits: Limits) -> Self {
        Self { lease, access, limits }
    }

    pub fn dialect(&self) -> Dialect {
        match self.lease {
            Lease::Sqlite(_) => Dialect::Sqlite,
            Lease::Postgres(_) => Dialect::Postgres,
        }
    }

    pub async fn rows<T: Row>(&mut self, statement: Sql) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        self.each(statement, |row| rows.push(row)).await?;
        Ok(rows)
    }

    /// Hands over each row as it arrives.
    pub async fn each<T: Row>(
        &mut self,
        statement: Sql,
        mut take: impl FnMut(T) + Send,
    ) -> Result<()> {
        // Boxed, since sqlx's futures are large and would be part of every caller's.
        Box::pin(self.fetch(statement, &mut |row| row.decode().map(&mut take))).await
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

    /// Runs several statements, for as long as they take.
    pub async fn script(&mut self, text: String) -> Result<()> {
        let outcome = self.connection()?.script(text).await;
        self.settle(Some(outcome))
    }

    pub async fn commit(mut self) -> Result<()> {
        let outcome = self.try_commit().await;
        self.settle(outcome)
    }

    /// The outcome is for [`settle`](Self::settle).
    pub async fn try_commit(&mut self) -> Option<sqlx::Result<()>> {
        let commit = async {
            match &mut self.lease {
                Lease::Sqlite(lease) => lease.commit().await,
                Lease::Postgres(lease) => lease.commit().await,
            }
        };
        timeout(self.limits.statement, Box::pin(commit)).await.ok()
    }
}

/// For statements that are made with sqlx itself.
impl Transaction {
    pub fn connection(&mut self) -> Result<Connection<'_>> {
        let connection = match &mut self.lease {
            Lease::Sqlite(lease) => lease.connection().map(Connection::Sqlite),
            Lease::Postgres(lease) => lease.connection().map(Connection::Postgres),
        };
        connection.map_err(|error| classify_for(self.access, error))
    }

    /// Whether a statement may stay prepared. Behind a connection pooler it must not.
    pub fn keeps_statements(&self) -> bool {
        match &self.lease {
            Lease::Sqlite(_) => true,
            Lease::Postgres(lease) => lease.keeps_statements(),
        }
    }

    /// What a failure means to the client. A connection that it shows to be useless is not kept.
    pub fn failure(&mut self, error: sqlx::Error) -> Error {
        if let Lease::Postgres(lease) = &mut self.lease {
            lease.learn_from(&error);
        }
        match postgres_state(&error) {
            // Another writer came between the look at a value and the claim to it.
            UNIQUE_VIOLATION => Error::version_conflict(),
            _ => classify_for(self.access, error),
        }
    }

    /// Takes in how a statement ended; `None` if it ran out of time.
    pub fn settle<T>(&mut self, outcome: Option<sqlx::Result<T>>) -> Result<T> {
        let outcome = outcome.unwrap_or_else(|| Err(silence(self.limits.statement)));
        if let (Ok(_), Lease::Postgres(lease)) = (&outcome, &mut self.lease) {
            lease.answered();
        }
        outcome.map_err(|error| self.failure(error))
    }
}

impl Transaction {
    async fn fetch(&mut self, statement: Sql, sink: Sink<'_>) -> Result<()> {
        // In place of a ping, the first read shows whether an idle connection still works.
        if matches!(&self.lease, Lease::Postgres(lease) if lease.is_unproven()) {
            let (keep, limits) = (self.keeps_statements(), self.limits);
            let mut rows = self.connection()?.fetch(statement.clone(), keep);
            match timeout(limits.sign_of_life(), rows.try_next()).await {
                Ok(first) if !first.as_ref().is_err_and(is_lost) => {
                    let rest = async move {
                        let Some(first) = first? else { return Ok(()) };
                        sink(first)?;
                        drain(rows, sink).await
                    };
                    let outcome = timeout(limits.statement, rest).await;
                    return self.settle(outcome.ok());
                }
                _ => drop(rows),
            }
            if let Lease::Postgres(lease) = &mut self.lease {
                lease.renew(limits).await.map_err(|error| classify_for(self.access, error))?;
            }
        }
        let (keep, limit) = (self.keeps_statements(), self.limits.statement);
        let outcome = timeout(limit, drain(self.connection()?.fetch(statement, keep), sink)).await;
        self.settle(outcome.ok())
    }
}

async fn drain(mut rows: BoxStream<'_, sqlx::Result<RawRow>>, sink: Sink<'_>) -> sqlx::Result<()> {
    while let Some(row) = rows.try_next().await? {
        sink(row)?;
    }
    Ok(())
}

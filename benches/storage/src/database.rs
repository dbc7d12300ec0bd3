//! An empty database, and a way to run SQL on it.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

use scim_sqlx::sqlx::{
    AssertSqlSafe, Connection, PgConnection, SqliteConnection, query_scalar, raw_sql,
};
use tempfile::TempDir;

use crate::Result;

pub enum Engine {
    Sqlite,
    /// With the URL of a cluster to make databases in.
    Postgres(String),
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if let Self::Sqlite = self { "SQLite" } else { "PostgreSQL" })
    }
}

pub struct Database {
    pub url: String,
    /// Holds the file, if it is SQLite.
    folder: Option<TempDir>,
}

impl Database {
    pub async fn new(engine: &Engine) -> Result<Self> {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let Engine::Postgres(cluster) = engine else {
            let folder = TempDir::new()?;
            let url = format!("sqlite:{}?mode=rwc", folder.path().join("scim.db").display());
            return Ok(Self { url, folder: Some(folder) });
        };
        let name = format!("bench_{}", MADE.fetch_add(1, Ordering::Relaxed));
        let admin = Self { url: cluster.clone(), folder: None };
        admin.run(format!("CREATE DATABASE {name}")).await?;
        let (server, _) = cluster.rsplit_once('/').ok_or("the URL names no database")?;
        Ok(Self { url: format!("{server}/{name}"), folder: None })
    }

    pub fn is_sqlite(&self) -> bool {
        self.folder.is_some()
    }

    pub async fn run(&self, script: String) -> Result {
        let script = raw_sql(AssertSqlSafe(script));
        if self.is_sqlite() {
            let mut connection = SqliteConnection::connect(&self.url).await?;
            script.execute(&mut connection).await?;
            Ok(connection.close().await?)
        } else {
            script.execute(&mut PgConnection::connect(&self.url).await?).await?;
            Ok(())
        }
    }

    /// The only value of a query, which must be a BIGINT.
    pub async fn number(&self, query: &'static str) -> Result<i64> {
        Ok(if self.is_sqlite() {
            query_scalar(query).fetch_one(&mut SqliteConnection::connect(&self.url).await?).await?
        } else {
            query_scalar(query).fetch_one(&mut PgConnection::connect(&self.url).await?).await?
        })
    }

    /// Of all tables and indexes.
    pub async fn bytes(&self) -> Result<i64> {
        self.number(match self.is_sqlite() {
            true => "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
            false => {
                "SELECT CAST(sum(pg_total_relation_size(relid)) AS BIGINT) FROM pg_stat_user_tables"
            }
        })
        .await
    }

    /// Does what autovacuum would have done while the rows came in.
    pub async fn settle(&self) -> Result {
        if !self.is_sqlite() {
            self.run("VACUUM ANALYZE".into()).await?;
            self.run("CHECKPOINT".into()).await?;
        }
        Ok(())
    }
}

//! An empty database for one test.

use std::sync::Arc;

use scim_sqlx::SqlStore;
use scim_sqlx::sqlx::{self, AssertSqlSafe, Connection, PgConnection, SqliteConnection};
use tempfile::TempDir;

/// An SQLite file, or a schema in the PostgreSQL that `.ci/postgres` runs.
#[derive(Clone)]
pub struct Database {
    /// What a store or the directory connects to.
    pub url: String,
    folder: Option<Arc<TempDir>>,
}

impl Database {
    /// A file that does not exist yet.
    pub async fn sqlite() -> Self {
        let folder = TempDir::new().expect("a temporary folder");
        let url = format!("sqlite:{}", folder.path().join("scim.db").display());
        Self { url, folder: Some(folder.into()) }
    }

    /// A new schema.
    pub async fn postgres() -> Self {
        let cluster = std::env::var("SCIM_TEST_POSTGRES_URL").expect("run under .ci/postgres");
        let schema = format!("test_{}", uuid::Uuid::now_v7().simple());
        let separator = if cluster.contains('?') { '&' } else { '?' };
        let url = format!("{cluster}{separator}options=-csearch_path%3D{schema}");
        let database = Self { url, folder: None };
        database.run(&format!("CREATE SCHEMA {schema}")).await;
        database
    }

    /// Whether it is SQLite.
    pub fn is_sqlite(&self) -> bool {
        self.folder.is_some()
    }

    /// A store with connections of its own, as another server would have.
    pub async fn open(&self) -> SqlStore {
        SqlStore::connect(&self.url).await.expect("a store")
    }

    /// Runs SQL on a connection that stays open, with any locks, until the result is dropped.
    pub async fn run(&self, script: &str) -> Box<dyn Send> {
        let script = sqlx::raw_sql(AssertSqlSafe(script.to_owned()));
        if self.is_sqlite() {
            let mut connection = self.sqlite_connection().await;
            script.execute(&mut connection).await.expect("valid SQL");
            Box::new(connection)
        } else {
            let mut connection = PgConnection::connect(&self.url).await.expect("a connection");
            script.execute(&mut connection).await.expect("valid SQL");
            Box::new(connection)
        }
    }

    /// The only column of a query, which must be text.
    pub async fn texts(&self, query: &'static str) -> Vec<String> {
        let rows = if self.is_sqlite() {
            sqlx::query_scalar(query).fetch_all(&mut self.sqlite_connection().await).await
        } else {
            let mut connection = PgConnection::connect(&self.url).await.expect("a connection");
            sqlx::query_scalar(query).fetch_all(&mut connection).await
        };
        rows.expect("valid SQL")
    }

    async fn sqlite_connection(&self) -> SqliteConnection {
        SqliteConnection::connect(&format!("{}?mode=rwc", self.url)).await.expect("a connection")
    }
}

/// Makes two tests of each async function that takes a [`Database`]: one on SQLite, and an
/// ignored one on PostgreSQL.
#[macro_export]
macro_rules! on_both_databases {
    ($($name:ident),* $(,)?) => {
        mod sqlite {$(
            #[::tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn $name() {
                super::$name(&$crate::Database::sqlite().await).await
            }
        )*}

        mod postgres {$(
            #[::tokio::test(flavor = "multi_thread", worker_threads = 2)]
            #[ignore = "needs PostgreSQL: run under .ci/postgres"]
            async fn $name() {
                super::$name(&$crate::Database::postgres().await).await
            }
        )*}
    };
}

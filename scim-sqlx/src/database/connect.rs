//! Making a pool from a URL.

use std::time::{Duration, Instant};

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, PgPool, SqlitePool};

use super::failure::is_busy;
use super::{Database, OpenError, PATIENCE};

impl Database {
    pub async fn connect(url: &str) -> Result<Self, OpenError> {
        match url.split_once(':') {
            Some(("sqlite", "" | "//")) => {
                Err(OpenError::new("the database URL names no file; write sqlite:PATH"))
            }
            Some(("sqlite", rest)) => {
                let in_memory = rest.contains(":memory:") || rest.contains("mode=memory");
                let pool = sqlite_pool(url, in_memory).await;
                Self::sqlite(pool.map_err(OpenError::from_driver)?).await
            }
            Some(("postgres" | "postgresql", rest)) if rest.starts_with("//") => {
                Self::postgres(postgres_pool(url).await.map_err(OpenError::from_driver)?).await
            }
            // The URL may hold a password, so no message quotes it.
            _ => Err(OpenError::new("the database URL must be sqlite:PATH or postgres://…")),
        }
    }
}

async fn sqlite_pool(url: &str, in_memory: bool) -> sqlx::Result<SqlitePool> {
    let options = url
        .parse::<SqliteConnectOptions>()?
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .busy_timeout(PATIENCE)
        .disable_statement_logging();
    // A database in memory lasts as long as its connection.
    let pool = SqlitePoolOptions::new()
        .max_connections(if in_memory { 1 } else { 8 })
        .idle_timeout(None)
        .max_lifetime(None)
        .test_before_acquire(false)
        .acquire_timeout(2 * PATIENCE);
    // Two servers that switch a new file to WAL at once get "busy" with no waiting.
    let start = Instant::now();
    loop {
        match pool.clone().connect_with(options.clone()).await {
            Err(error) if is_busy(&error) && start.elapsed() < PATIENCE => {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
            outcome => return outcome,
        }
    }
}

async fn postgres_pool(url: &str) -> sqlx::Result<PgPool> {
    let options = url.parse::<PgConnectOptions>()?.disable_statement_logging();
    // A pool would report only that it timed out, and not why.
    let trial = tokio::time::timeout(2 * PATIENCE, options.connect()).await;
    trial.map_err(std::io::Error::from)??.close().await?;
    Ok(PgPoolOptions::new()
        .max_connections(16)
        .acquire_timeout(PATIENCE)
        .connect_lazy_with(options))
}

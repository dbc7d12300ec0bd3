//! One endpoint for many customers, each with its own URL, rules and revocable tokens. A consumer
//! of the change log ends a leaver's sign-ins, and an observer fills an audit table.
//!
//! `endpoint.rs` is the part to copy. The rest serves it on a free port, plays two customers, and
//! checks what happens.

mod endpoint;
mod tour;

use sqlx::SqlitePool;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode};
use tokio::net::TcpListener;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[tokio::main]
async fn main() -> Outcome {
    let folder = tempfile::tempdir()?;
    let options = SqliteConnectOptions::new()
        .filename(folder.path().join("app.db"))
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal);
    let db = SqlitePool::connect_with(options).await?;
    sqlx::raw_sql(include_str!("schema.sql")).execute(&db).await?;

    let app = endpoint::start(&db).await?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let origin = format!("http://{}", listener.local_addr()?);
    tokio::spawn(axum::serve(listener, app).into_future());
    tour::run(&origin, &db).await
}

//! Making a pool from an `sqlite:` URL.

use std::fs::OpenOptions;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, SqlitePool};

use crate::database::access::Limits;
use crate::database::failure::is_busy;
use crate::database::gate::{self, SIZE_PARAMETER};

pub async fn pool(url: &str) -> sqlx::Result<SqlitePool> {
    let (file, query) = url.split_once('?').unwrap_or((url, ""));
    if matches!(file, "sqlite:" | "sqlite://") && !query.contains("mode=memory") {
        let remedy = "the URL names no file; write sqlite:PATH";
        return Err(sqlx::Error::Configuration(remedy.into()));
    }
    let (mut size, mut mode, mut others) = (8, "rwc", Vec::new());
    for parameter in query.split('&') {
        match parameter.split_once('=') {
            Some((SIZE_PARAMETER, value)) => size = gate::size(value)?,
            Some(("mode", value)) => mode = value,
            _ => others.push(parameter),
        }
    }
    let patience = Limits::DEFAULT.patience();
    let options = format!("{file}?mode={mode}&{}", others.join("&"))
        .parse::<SqliteConnectOptions>()?
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        // What the log is cut back to, whenever SQLite starts it over.
        .pragma("journal_size_limit", (8 << 20).to_string())
        .busy_timeout(patience)
        .disable_statement_logging();
    if mode == "memory" || file.contains(":memory:") {
        // A database in memory lasts as long as its connection.
        size = 1;
    } else if mode == "rwc" {
        create_privately(options.get_filename());
    }
    let pool = SqlitePoolOptions::new()
        .max_connections(size)
        .idle_timeout(None)
        .max_lifetime(None)
        .test_before_acquire(false)
        .acquire_timeout(2 * patience);
    // Two servers that switch a new file to WAL at once get "busy" with no waiting.
    let start = Instant::now();
    loop {
        match pool.clone().connect_with(options.clone()).await {
            Err(error) if is_busy(&error) && start.elapsed() < patience => {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
            outcome => return outcome,
        }
    }
}

/// The file will hold password hashes. SQLite gives its log the same permissions, and reports what
/// goes wrong here.
fn create_privately(name: &Path) {
    // Closing any handle of a file ends all the locks that the process has on it. So no store may
    // go on to open the file while another is still creating it.
    static CREATING: Mutex<()> = Mutex::new(());
    let _alone = CREATING.lock();
    let path = name.to_str().and_then(|uri| uri.strip_prefix("file:")).map_or(name, Path::new);
    if !path.exists() {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        drop(options.create(true).append(true).open(path));
    }
}

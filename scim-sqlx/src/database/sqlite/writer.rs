//! What SQLite's writers hand on from one to the next: a lock that is stuck, and the log's size.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use sqlx::SqliteConnection;
use tokio::time::{Instant, sleep};

use crate::database::access::Limits;

/// SQLite starts its log over only at a moment without readers, which may never come. At this
/// size, writers wait for one.
const LARGEST_LOG: u64 = 16 << 20;
const WAIT_FOR_READERS: Duration = Duration::from_secs(1);
/// How long writers are left in peace after a reader, such as a backup, has outlasted them.
const RESPITE: Duration = Duration::from_secs(10);

pub struct Writer {
    /// `None` for a database in memory.
    log: Option<PathBuf>,
    locked_out: Option<Instant>,
    /// When the log could not be emptied, and its size then.
    outlasted: Option<(Instant, u64)>,
}

impl Writer {
    pub fn new(file: &str) -> Self {
        let log = (!file.is_empty()).then(|| format!("{file}-wal").into());
        Self { log, locked_out: None, outlasted: None }
    }

    /// A writer that has waited behind another's vain wait for the lock does not begin its own.
    pub fn admit(&self, arrival: Instant, limits: Limits) -> sqlx::Result<()> {
        match self.locked_out {
            Some(failure) if failure >= arrival + limits.patience() / 2 => {
                Err(io::Error::other("the database is locked").into())
            }
            _ => Ok(()),
        }
    }

    pub fn note_lockout(&mut self) {
        self.locked_out = Some(Instant::now());
    }

    pub fn log_is_too_large(&self) -> bool {
        let recent = self.outlasted.filter(|(when, _)| when.elapsed() < RESPITE);
        self.log_size() > LARGEST_LOG + recent.map_or(0, |(_, size)| size)
    }

    pub async fn empty_log(&mut self, connection: &mut SqliteConnection) {
        let emptied = checkpoint(connection).await.unwrap_or_else(|error| {
            tracing::warn!(%error, "cannot empty SQLite's write-ahead log");
            false
        });
        self.outlasted = (!emptied).then(|| (Instant::now(), self.log_size()));
    }

    fn log_size(&self) -> u64 {
        self.log.as_ref().and_then(|log| log.metadata().ok()).map_or(0, |file| file.len())
    }
}

async fn checkpoint(connection: &mut SqliteConnection) -> sqlx::Result<bool> {
    let mut run = async |pragma: &'static str| {
        sqlx::query_as::<_, (bool, i64, i64)>(pragma).fetch_one(&mut *connection).await
    };
    // Once all is copied, new readers keep out of the log. Only then can waiting for the others end.
    let start = Instant::now();
    while start.elapsed() < WAIT_FOR_READERS {
        let (busy, pages, copied) = run("PRAGMA wal_checkpoint(PASSIVE)").await?;
        if !busy && copied == pages {
            return run("PRAGMA wal_checkpoint(TRUNCATE)").await.map(|(busy, ..)| !busy);
        }
        sleep(Duration::from_millis(2)).await;
    }
    Ok(false)
}

//! One connection while it is in use, and what becomes of it afterwards.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sqlx::pool::PoolConnection;
use sqlx::sqlite::SqliteTransactionManager;
use sqlx::{Connection, SqlStr, Sqlite, SqliteConnection};
use sqlx_core::transaction::TransactionManager;
use tokio::runtime::Handle;
use tokio::sync::OwnedMutexGuard;

use super::writer::Writer;
use crate::database::access::Access;
use crate::database::failure::is_busy;
use crate::database::gate::Pass;

/// How many of SQLite's steps pass between two looks at whether a read is still wanted.
const STEPS: i32 = 10_000;

/// `None` only while it is dropped.
pub struct Lease(Option<Held>);

struct Held {
    connection: PoolConnection<Sqlite>,
    _pass: Pass,
    turn: Option<OwnedMutexGuard<Writer>>,
    /// Interrupts a read while it is set.
    abandoned: Option<Arc<AtomicBool>>,
    must_roll_back: bool,
}

impl Lease {
    pub(super) fn new(
        connection: PoolConnection<Sqlite>,
        pass: Pass,
        turn: Option<OwnedMutexGuard<Writer>>,
    ) -> Self {
        Self(Some(Held { connection, _pass: pass, turn, abandoned: None, must_roll_back: false }))
    }

    fn held(&mut self) -> sqlx::Result<&mut Held> {
        self.0.as_mut().ok_or(sqlx::Error::PoolClosed)
    }

    pub fn connection(&mut self) -> sqlx::Result<&mut SqliteConnection> {
        Ok(&mut self.held()?.connection)
    }

    pub(super) async fn begin(&mut self, access: Access) -> sqlx::Result<()> {
        let held = self.held()?;
        let statement = match access {
            Access::Lookup => return Ok(()),
            Access::Read => {
                let abandoned = Arc::clone(held.abandoned.insert(Arc::default()));
                let is_wanted = move || !abandoned.load(Ordering::Relaxed);
                held.connection.lock_handle().await?.set_progress_handler(STEPS, is_wanted);
                "BEGIN"
            }
            Access::Write => "BEGIN IMMEDIATE",
        };
        held.must_roll_back = true;
        let statement = Some(SqlStr::from_static(statement));
        let begun = SqliteTransactionManager::begin(&mut held.connection, statement).await;
        if let Some(turn) = held.turn.as_mut().filter(|_| begun.as_ref().is_err_and(is_busy)) {
            turn.note_lockout();
        }
        begun
    }

    pub async fn commit(&mut self) -> sqlx::Result<()> {
        let held = self.held()?;
        SqliteTransactionManager::commit(&mut held.connection).await?;
        held.must_roll_back = false;
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let Some(mut held) = self.0.take() else { return };
        held.abandoned.iter().for_each(|abandoned| abandoned.store(true, Ordering::Relaxed));
        if held.must_roll_back {
            SqliteTransactionManager::start_rollback(&mut held.connection);
        }
        let empties_log = held.turn.as_ref().is_some_and(|turn| turn.log_is_too_large());
        if (held.must_roll_back || held.abandoned.is_some() || empties_log)
            && let Ok(runtime) = Handle::try_current()
        {
            runtime.spawn(held.finish(empties_log));
        }
    }
}

impl Held {
    /// Keeps its place at the gate, and a writer's turn, until the connection is free.
    async fn finish(mut self, empties_log: bool) {
        _ = self.connection.ping().await;
        self.abandoned.iter().for_each(|abandoned| abandoned.store(false, Ordering::Relaxed));
        while self.connection.is_in_transaction() {
            if SqliteTransactionManager::rollback(&mut self.connection).await.is_err() {
                return self.connection.close_on_drop();
            }
        }
        if let Some(turn) = self.turn.as_mut().filter(|_| empties_log) {
            turn.empty_log(&mut self.connection).await;
        }
    }
}

//! Making writes to one resource take turns, so that they rarely lose the compare-and-swap.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use async_lock::MutexGuardArc;
use http::StatusCode;

use crate::error::{Error, Result};

/// A 503 that comes sooner was no wait for a time limit, and the next write may fare better.
const SHORTEST_STALL: Duration = Duration::from_millis(500);

type Turn = async_lock::Mutex<Option<Stall>>;

/// A write that waited for its storage in vain.
struct Stall {
    half_way: Instant,
    error: Error,
}

/// The right to write to one resource.
pub(crate) struct Guard {
    stall: MutexGuardArc<Option<Stall>>,
    since: Instant,
}

impl Guard {
    /// Ends the turn with the write's outcome.
    pub fn end<T>(mut self, outcome: Result<T>) -> Result<T> {
        let (taken, error) = (self.since.elapsed(), outcome.as_ref().err());
        let error = error.filter(|error| error.status() == StatusCode::SERVICE_UNAVAILABLE);
        *self.stall = (error.filter(|_| taken >= SHORTEST_STALL))
            .map(|error| Stall { half_way: self.since + taken / 2, error: error.clone() });
        outcome
    }
}

#[derive(Default)]
pub(crate) struct Locks(Mutex<HashMap<(String, String), Weak<Turn>>>);

impl Locks {
    /// A write that has waited through most of another's vain wait shares its 503. Otherwise each
    /// in the queue would wait out the storage's time limit once more.
    pub async fn lock(&self, tenant: &str, id: &str) -> Result<Guard> {
        let arrival = Instant::now();
        let stall = self.turn(tenant, id).lock_arc().await;
        match &*stall {
            Some(stall) if arrival <= stall.half_way => Err(stall.error.clone()),
            _ => Ok(Guard { stall, since: Instant::now() }),
        }
    }

    fn turn(&self, tenant: &str, id: &str) -> Arc<Turn> {
        let mut turns = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Sweeping only when the map would grow keeps the cost constant per call.
        if turns.len() == turns.capacity() {
            turns.retain(|_, turn| turn.strong_count() > 0);
            let in_use = turns.len();
            turns.reserve(in_use + 16);
        }
        let entry = turns.entry((tenant.to_owned(), id.to_owned())).or_default();
        entry.upgrade().unwrap_or_else(|| {
            let turn = Arc::default();
            *entry = Arc::downgrade(&turn);
            turn
        })
    }
}

//! A named reader of the log, one batch at a time.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_timer::Delay;
use http::StatusCode;

use super::event::Event;
use super::lease::Lease;
use super::log::{Claim, Log};
use crate::error::{Error, Result};

const POLL: Duration = Duration::from_millis(200);
/// Asking for a lease is a write, so a worker that stands by asks less often.
const STANDBY_POLL: Duration = Duration::from_millis(500);
const PRUNE_EVERY: Duration = Duration::from_secs(60);

/// One worker for a name that [`ChangeLog::consumer`](super::ChangeLog::consumer) registered.
///
/// A name gets every event at least once, in rising position, so make your work safe to repeat.
/// Of the workers for one name, on any servers, one holds a lease and gets the events.
///
/// [`run`](Self::run) does all that is needed. To take the steps yourself, use
/// [`next_batch`](Self::next_batch) and [`acknowledge`](Self::acknowledge).
pub struct Consumer {
    pub(super) lease: Lease,
    batch_size: usize,
    /// The stored position, while the lease is held.
    position: u64,
    /// The last position that `run` has handled and not yet acknowledged.
    pub(super) handled: Option<u64>,
    /// How many attempts in a row have failed.
    pub(super) failures: u32,
    pruned: Option<Instant>,
}

impl Consumer {
    pub(super) fn new(log: Arc<dyn Log>, name: &str) -> Self {
        let lease = Lease::new(log, name, Duration::from_secs(15));
        Self { lease, batch_size: 100, position: 0, handled: None, failures: 0, pruned: None }
    }

    /// Sets the most events in a batch, from 1 to 10,000; 100 by default.
    #[must_use]
    pub fn with_batch_size(mut self, size: usize) -> Self {
        self.batch_size = size.clamp(1, 10_000);
        self
    }

    /// Sets how long after this worker's last sign of life another takes over, from 100
    /// milliseconds to a day; 15 seconds by default.
    #[must_use]
    pub fn with_lease(mut self, lease: Duration) -> Self {
        self.lease.duration = lease.clamp(Duration::from_millis(100), Duration::from_secs(86_400));
        self
    }

    /// Waits for this worker's turn and for events that are not acknowledged. Until they are, it
    /// gives them again.
    ///
    /// Nothing renews the lease between calls, so come back within two thirds of it. After the
    /// consumer has been removed, the error has the status 410.
    pub async fn next_batch(&mut self) -> Result<Vec<Event>> {
        loop {
            let batch = self.try_next_batch().await?;
            if !batch.is_empty() {
                return Ok(batch);
            }
            Delay::new(if self.lease.is_held() { POLL } else { STANDBY_POLL }).await;
        }
    }

    /// Like [`next_batch`](Self::next_batch), but gives an empty batch instead of waiting.
    pub async fn try_next_batch(&mut self) -> Result<Vec<Event>> {
        if !self.lease.is_fresh() {
            match self.lease.claim().await? {
                Claim::Held(position) => self.position = position,
                Claim::Busy => return Ok(Vec::new()),
                Claim::Removed => return Err(self.error(StatusCode::GONE, "has been removed")),
            }
        }
        self.prune().await;
        self.lease.log.read(self.position, self.batch_size).await
    }

    /// Stores that this event and all before it are done with.
    ///
    /// If another worker has taken over, nothing is stored and the error has the status 409.
    pub async fn acknowledge(&mut self, event: &Event) -> Result<()> {
        match self.advance(event.position()).await? {
            true => Ok(()),
            false => Err(self.error(StatusCode::CONFLICT, "is no longer this worker's")),
        }
    }

    /// Lets another worker take over at once. Call it at shutdown, after dropping the future of
    /// [`run`](Self::run), whose finished work it acknowledges.
    pub async fn release(&mut self) -> Result<()> {
        self.acknowledge_handled().await?;
        self.lease.release().await
    }

    pub(super) async fn acknowledge_handled(&mut self) -> Result<()> {
        if let Some(position) = self.handled {
            self.advance(position).await?;
            self.handled = None;
        }
        Ok(())
    }

    async fn advance(&mut self, position: u64) -> Result<bool> {
        let held = self.lease.acknowledge(position).await?;
        if held {
            self.position = self.position.max(position);
        }
        Ok(held)
    }

    /// One batch at a time, so that a long backlog delays no event.
    async fn prune(&mut self) {
        if self.pruned.is_some_and(|pruned| pruned.elapsed() < PRUNE_EVERY) {
            return;
        }
        let deleted = self.lease.log.prune().await.unwrap_or_else(|error| {
            tracing::warn!(?error, "old events were not deleted");
            0
        });
        self.pruned = (deleted == 0).then(Instant::now);
    }

    fn error(&self, status: StatusCode, what: &str) -> Error {
        Error::new(status, format!("the consumer {:?} {what}", self.lease.name))
    }
}

impl fmt::Debug for Consumer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Consumer").field("name", &self.lease.name).finish_non_exhaustive()
    }
}

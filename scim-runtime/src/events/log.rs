//! What a store implements for consumers to run on it.

use std::time::Duration;

use super::event::Event;
use crate::error::Result;
use crate::patch::BoxFuture;
use crate::value::DateTime;

/// How long acknowledged events are kept until a retention is set.
pub const DEFAULT_RETENTION: Duration = Duration::from_secs(7 * 24 * 60 * 60);

/// A store's events and consumers. Each call is atomic, and may be dropped before it ends.
pub trait Log: Send + Sync {
    /// Adds a consumer at position 0, unless there is one of this name. Every write that begins
    /// after this has returned leaves its events.
    fn register<'a>(&'a self, name: &'a str) -> BoxFuture<'a, Result<()>>;

    /// Returns whether there was such a consumer. With the last one the events go, but their
    /// positions are not used again.
    fn remove<'a>(&'a self, name: &'a str) -> BoxFuture<'a, Result<bool>>;

    /// Gives the consumer to `worker` for `lease` from now, unless another's lease still runs.
    fn claim<'a>(
        &'a self,
        name: &'a str,
        worker: &'a str,
        lease: Duration,
    ) -> BoxFuture<'a, Result<Claim>>;

    /// The next events above `after`, rising: at least one if there are any, and at most `limit`.
    /// No event may later appear below one that has been read. Idle consumers poll this.
    fn read(&self, after: u64, limit: usize) -> BoxFuture<'_, Result<Vec<Event>>>;

    /// Raises the consumer's position, if `worker` still has it. Returns whether it does.
    fn acknowledge<'a>(
        &'a self,
        name: &'a str,
        worker: &'a str,
        position: u64,
    ) -> BoxFuture<'a, Result<bool>>;

    /// Ends the lease, if it is that of `worker`.
    fn release<'a>(&'a self, name: &'a str, worker: &'a str) -> BoxFuture<'a, Result<()>>;

    /// Every consumer, by name.
    fn consumers(&self) -> BoxFuture<'_, Result<Vec<ConsumerStatus>>>;

    /// Stores the retention for every server.
    fn set_retention(&self, retention: Duration) -> BoxFuture<'_, Result<()>>;

    /// Deletes some of the events that all consumers have acknowledged and that are older than the
    /// retention. Returns how many, which is 0 only if there are none.
    fn prune(&self) -> BoxFuture<'_, Result<u64>>;
}

/// The answer to a worker that asks for a consumer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// It has the consumer, which has acknowledged this position.
    Held(u64),
    /// Another worker has it.
    Busy,
    /// There is no such consumer.
    Removed,
}

/// How far a consumer has come.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ConsumerStatus {
    /// Its name.
    pub name: String,
    /// The position of the last event that it acknowledged, or 0.
    pub position: u64,
    /// How many events it has yet to acknowledge.
    pub pending: u64,
    /// The time of the first of those.
    pub oldest_pending: Option<DateTime>,
    /// Whether some server works on it.
    pub working: bool,
}

impl ConsumerStatus {
    #[doc(hidden)]
    pub fn new(
        name: String,
        position: u64,
        pending: u64,
        oldest_pending: Option<DateTime>,
        working: bool,
    ) -> Self {
        Self { name, position, pending, oldest_pending, working }
    }

    /// How long the first pending event has waited; zero if there is none. Alert on this.
    pub fn lag(&self) -> Duration {
        self.oldest_pending.map_or(Duration::ZERO, age)
    }
}

/// The time since `time`; zero if that is in the future.
pub(crate) fn age(time: DateTime) -> Duration {
    let since_1970 = |time: DateTime| {
        Duration::new(time.unix_seconds().try_into().unwrap_or(0), time.subsec_nanoseconds())
    };
    since_1970(DateTime::now()).saturating_sub(since_1970(time))
}

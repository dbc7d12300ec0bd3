//! Sharing a pool's connections, so that no kind of work can starve a more urgent one.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::access::Access;

/// The URL parameter that sets the size of a pool.
pub const SIZE_PARAMETER: &str = "max-connections";

/// Reads leave a connection to writes. Slow reads leave a quarter to look-ups as well, since most
/// writes begin with one. Each queue is first come, first served.
pub struct Gate {
    size: u32,
    all: Arc<Semaphore>,
    reads: Arc<Semaphore>,
    slow_reads: Arc<Semaphore>,
}

/// The right to use one connection.
pub struct Pass {
    _permits: [Option<OwnedSemaphorePermit>; 3],
}

impl Gate {
    pub fn new(size: u32) -> Self {
        let leaving = |others: u32| Semaphore::new(size.saturating_sub(others).max(1) as usize);
        Self {
            size: size.max(1),
            all: leaving(0).into(),
            reads: leaving(1).into(),
            slow_reads: leaving((size / 4).max(2)).into(),
        }
    }

    pub async fn enter(&self, access: Access) -> sqlx::Result<Pass> {
        let queues = [
            (access == Access::Read).then_some(&self.slow_reads),
            (access != Access::Write).then_some(&self.reads),
            Some(&self.all),
        ];
        let mut permits = [None, None, None];
        for (queue, permit) in queues.into_iter().flatten().zip(&mut permits) {
            let granted = Arc::clone(queue).acquire_owned().await;
            *permit = Some(granted.map_err(|_| sqlx::Error::PoolClosed)?);
        }
        Ok(Pass { _permits: permits })
    }

    /// Waits for those who have entered, and turns away all others.
    pub async fn close(&self) {
        let _everything = self.all.acquire_many(self.size).await;
        self.all.close();
    }
}

/// Reads the value of [`SIZE_PARAMETER`].
pub fn size(value: &str) -> sqlx::Result<u32> {
    value.parse().ok().filter(|size| (1..=10_000).contains(size)).ok_or_else(|| {
        sqlx::Error::Configuration(format!("{SIZE_PARAMETER} must be from 1 to 10000").into())
    })
}

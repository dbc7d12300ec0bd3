//! Borrowing from an application's pool, whose pings have no time limit.

use sqlx::pool::PoolConnection;
use sqlx::{PgPool, Postgres};
use tokio::time::timeout;

use crate::database::access::Limits;

pub async fn take(pool: &PgPool, limits: Limits) -> sqlx::Result<PoolConnection<Postgres>> {
    if pool.num_idle() > 0 {
        match timeout(limits.sign_of_life(), pool.acquire()).await {
            Ok(outcome) => return outcome,
            Err(_) => drop_idle(pool),
        }
    }
    pool.acquire().await
}

/// Those that are dead for us are dead for the application.
pub fn drop_idle(pool: &PgPool) {
    for _ in 0..pool.num_idle() {
        drop(pool.try_acquire().map(PoolConnection::detach));
    }
}

//! Where connections come from and go back to: our pool, or the application's.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::{Connection, PgConnection, PgPool, Postgres};
use tokio::time::timeout;

use super::lent;
use super::pool::{Open, Pool};
use crate::database::access::Limits;

/// How long a connection has to finish what it was left with. Then it is closed, which cancels that.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub enum Source {
    Own(Arc<Pool>),
    Lent(PgPool),
}

pub enum Link {
    Own(Open),
    Lent(PoolConnection<Postgres>),
}

impl Source {
    /// Waits for `turn` and then for a connection, with one deadline for both.
    pub async fn take_after<T>(
        &self,
        turn: impl Future<Output = sqlx::Result<T>>,
        limits: Limits,
    ) -> sqlx::Result<(T, Link)> {
        let both = async {
            let turn = turn.await?;
            Ok(match self {
                Self::Own(pool) => (turn, Link::Own(pool.take().await?)),
                Self::Lent(pool) => (turn, Link::Lent(lent::take(pool, limits).await?)),
            })
        };
        // An application's pool has a time limit of its own.
        let limit = if let Self::Own(_) = self { limits.patience() } else { limits.statement };
        timeout(limit, both).await.unwrap_or_else(|_| {
            let refusal = if let Self::Own(pool) = self { pool.refusal() } else { None };
            let reason = refusal.unwrap_or_else(|| "all are busy, or the server is silent".into());
            Err(io::Error::other(format!("no connection in {limit:?}: {reason}")).into())
        })
    }

    /// Takes back a connection that may have a statement or a rollback under way.
    pub async fn put_back_when_ready(&self, link: Link) {
        match (self, link) {
            (Self::Own(pool), Link::Own(mut open)) => {
                if let Ok(Ok(())) = timeout(GRACE, open.connection.ping()).await {
                    pool.put_back(open);
                }
            }
            (_, Link::Lent(mut lent)) => _ = timeout(GRACE, lent.return_to_pool()).await,
            (Self::Lent(_), Link::Own(_)) => {}
        }
    }

    /// What has happened to one connection has most likely happened to the others.
    pub fn drop_idle(&self) {
        match self {
            Self::Own(pool) => pool.drop_idle(),
            Self::Lent(pool) => lent::drop_idle(pool),
        }
    }

    pub async fn close(&self) {
        match self {
            Self::Own(pool) => pool.close().await,
            Self::Lent(pool) => pool.close().await,
        }
    }
}

impl Link {
    pub fn connection(&mut self) -> &mut PgConnection {
        match self {
            Self::Own(open) => &mut open.connection,
            Self::Lent(lent) => lent,
        }
    }

    pub fn may_have_lain_idle(&self) -> bool {
        !matches!(self, Self::Own(open) if open.idle_since.is_none())
    }

    /// Closes the socket, without a word to a server that may not be listening.
    pub fn discard(self) {
        if let Self::Lent(lent) = self {
            drop(lent.detach());
        }
    }
}

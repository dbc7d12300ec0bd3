//! The connections that `connect` opens.
//!
//! sqlx's pool pings each connection that comes back, which costs an exchange, and waits for the
//! answer without a time limit, so connections that go silent are never replaced.

use std::io::ErrorKind;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection, Row};
use tokio::sync::Notify;
use tokio::time::{Instant, sleep, timeout, timeout_at};

use crate::database::failure::{message, postgres_state};

const LIFETIME: Duration = Duration::from_secs(30 * 60);
/// Soon the address may lead to the primary again, and until then reads fall behind.
const LIFETIME_ON_STANDBY: Duration = Duration::from_secs(2);
const LONGEST_IDLE: Duration = Duration::from_secs(60);
/// Between attempts to connect, while the server refuses.
const PAUSE: Duration = Duration::from_millis(250);

/// It has no size of its own: the gate limits how many are taken at once.
pub struct Pool {
    options: PgConnectOptions,
    is_direct: bool,
    state: Mutex<State>,
    /// Orders those who wait while the server refuses more connections.
    queue: tokio::sync::Mutex<()>,
    returned: Notify,
}

#[derive(Default)]
struct State {
    /// The last one is used first, so that those which are not needed expire.
    idle: Vec<Open>,
    /// When to try again, and why the server refused.
    refusal: Option<(Instant, String)>,
}

pub struct Open {
    pub connection: PgConnection,
    expires: Instant,
    pub idle_since: Option<Instant>,
}

impl Pool {
    pub fn new(options: PgConnectOptions, is_direct: bool) -> Arc<Self> {
        let (state, queue, returned) = Default::default();
        let pool = Arc::new(Self { options, is_direct, state, queue, returned });
        let weak = Arc::downgrade(&pool);
        tokio::spawn(async move {
            while weak.upgrade().map(|pool| pool.state().expire()).is_some() {
                sleep(LONGEST_IDLE / 4).await;
            }
        });
        pool
    }

    /// Goes on for as long as the server is full, starting or down.
    pub async fn take(&self) -> sqlx::Result<Open> {
        loop {
            if let Some(idle) = self.idle_or_turn_to_open().await {
                return Ok(idle);
            }
            match self.open().await {
                Err(error) if is_refusal_for_now(&error) => {
                    self.state().refusal = Some((Instant::now() + PAUSE, message(&error)));
                }
                outcome => {
                    self.state().refusal = None;
                    self.returned.notify_one();
                    return outcome;
                }
            }
        }
    }

    async fn idle_or_turn_to_open(&self) -> Option<Open> {
        let _first = self.queue.lock().await;
        loop {
            let retry = {
                let (mut state, now) = (self.state(), Instant::now());
                state.expire();
                if let Some(idle) = state.idle.pop() {
                    return Some(idle);
                }
                let (retry, _) = state.refusal.as_mut()?;
                if *retry <= now {
                    *retry = now + PAUSE;
                    return None;
                }
                *retry
            };
            _ = timeout_at(retry, self.returned.notified()).await;
        }
    }

    async fn open(&self) -> sqlx::Result<Open> {
        let mut connection = self.options.connect().await?;
        let is_standby = self.is_direct && {
            let row =
                sqlx::raw_sql("SHOW transaction_read_only").fetch_one(&mut connection).await?;
            row.try_get::<&str, _>(0)? == "on"
        };
        let lifetime = if is_standby { LIFETIME_ON_STANDBY } else { LIFETIME };
        Ok(Open { connection, expires: Instant::now() + lifetime, idle_since: None })
    }

    pub fn put_back(&self, mut open: Open) {
        open.idle_since = Some(Instant::now());
        // One large statement would otherwise keep its memory for the connection's life.
        open.connection.shrink_buffers();
        self.state().idle.push(open);
        self.returned.notify_one();
    }

    pub fn drop_idle(&self) {
        self.state().idle.clear();
    }

    /// Why the server last refused a connection, unless it has accepted one since.
    pub fn refusal(&self) -> Option<String> {
        self.state().refusal.as_ref().map(|(_, reason)| reason.clone())
    }

    pub async fn close(&self) {
        let idle = std::mem::take(&mut self.state().idle);
        for open in idle {
            _ = timeout(PAUSE, open.connection.close()).await;
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn expire(&mut self) {
        let now = Instant::now();
        let is_fresh = |since: Instant| now < since + LONGEST_IDLE;
        self.idle.retain(|open| now < open.expires && open.idle_since.is_none_or(is_fresh));
    }
}

/// Too many connections, a server that is starting or stopping, or none that listens.
fn is_refusal_for_now(error: &sqlx::Error) -> bool {
    matches!(postgres_state(error), "53300" | "57P03")
        || matches!(error, sqlx::Error::Io(error) if error.kind() == ErrorKind::ConnectionRefused)
}

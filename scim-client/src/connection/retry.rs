//! How long to wait before trying again, and when to give up.

use std::time::{Duration, SystemTime};

use http::{HeaderMap, StatusCode};
use scim_runtime::DateTime;

use crate::error::{Error, ErrorKind};

const FIRST_WAIT: Duration = Duration::from_millis(250);
const LONGEST_WAIT: Duration = Duration::from_secs(8);
/// A server that cannot be reached or does not answer is less likely to recover than a busy one.
const RETRIES_WITHOUT_REPLY: u32 = 2;

/// What one call may still spend on retries.
#[derive(Debug, Clone)]
pub(crate) struct Patience {
    pub retries: u32,
    pub time: Duration,
    waits: u32,
    silences: u32,
}

impl Default for Patience {
    fn default() -> Self {
        Self { retries: 8, time: Duration::from_secs(120), waits: 0, silences: 0 }
    }
}

impl Patience {
    /// The wait before the next try, or `None` to give up. A `free` retry costs only its time.
    pub fn spend(&mut self, error: &Error, free: bool) -> Option<Duration> {
        self.retries = self.retries.checked_sub(1)? + u32::from(free);
        self.silences += u32::from(error.kind() != ErrorKind::Busy);
        let own = FIRST_WAIT.saturating_mul(1 << self.waits.min(16)).min(LONGEST_WAIT);
        self.waits += 1;
        let wait = match error.retry_after().filter(|asked| !asked.is_zero()) {
            Some(asked) => asked.saturating_add(jitter()),
            None => own.mul_f64(0.5 + fastrand::f64() / 2.0),
        };
        self.time = self.time.checked_sub(wait)?;
        (self.silences <= RETRIES_WITHOUT_REPLY).then_some(wait)
    }
}

/// Keeps requests that wait for the same moment from all coming at once.
pub(super) fn jitter() -> Duration {
    FIRST_WAIT.mul_f64(fastrand::f64())
}

/// Whether the reply asks the client to come back later. GitHub says so with a 403.
pub(super) fn is_busy(status: StatusCode, headers: &HeaderMap) -> bool {
    matches!(status.as_u16(), 429 | 503)
        || (status == StatusCode::FORBIDDEN && asked_delay(headers).is_some())
}

pub(super) fn asked_delay(headers: &HeaderMap) -> Option<Duration> {
    let header = |name| headers.get(name)?.to_str().ok().map(str::trim);
    // By the server's own clock where it tells, since ours may differ.
    let now = header("date").and_then(instant).unwrap_or_else(|| unix(SystemTime::now()));
    let retry_after = header("retry-after")
        .and_then(|text| text.parse::<f64>().ok().or_else(|| Some(instant(text)? - now)));
    let reset = || {
        // GitHub sends the reset on every reply, also while requests remain.
        let exhausted = header("x-ratelimit-remaining").is_none_or(|left| left == "0");
        Some(match header("x-ratelimit-reset").filter(|_| exhausted)?.parse::<f64>().ok()? {
            milliseconds @ 1e12.. => milliseconds / 1e3 - now,
            epoch @ 1e9.. => epoch - now,
            seconds => seconds,
        })
    };
    let seconds = retry_after.or_else(reset)?;
    Some(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX))
}

/// An HTTP date or an ISO 8601 one, in seconds since 1970.
fn instant(text: &str) -> Option<f64> {
    let iso = || text.parse::<DateTime>().ok().map(|time| time.unix_seconds() as f64);
    httpdate::parse_http_date(text).ok().map(unix).or_else(iso)
}

fn unix(time: SystemTime) -> f64 {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

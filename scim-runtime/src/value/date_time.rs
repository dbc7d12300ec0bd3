use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::time::SystemTime;

use jiff::fmt::temporal::Pieces;
use jiff::{SignedDuration, civil};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::Error;

const EPOCH: civil::DateTime = civil::DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// A SCIM `dateTime`, from year 0 to the last second of year 9999.
///
/// It prints with the offset that it was given and compares as an instant.
/// Text without an offset is read as UTC.
#[derive(Clone, Copy)]
pub struct DateTime {
    // Not a `jiff::Timestamp`, which ends before 9999-12-31T23:59:59Z, a common "never".
    civil: civil::DateTime,
    offset_minutes: i16,
}

impl DateTime {
    /// The current time in UTC, to the millisecond.
    pub fn now() -> Self {
        let elapsed = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let elapsed =
            std::time::Duration::new(elapsed.as_secs(), elapsed.subsec_millis() * 1_000_000);
        Self { civil: EPOCH.saturating_add(elapsed), offset_minutes: 0 }
    }

    /// The instant this long after 1970 began, in UTC. `None` if it is out of range.
    pub fn from_unix(seconds: i64, nanoseconds: u32) -> Option<Self> {
        let elapsed = SignedDuration::from_secs(seconds)
            .checked_add(SignedDuration::from_nanos(nanoseconds.into()))?;
        let civil = EPOCH.checked_add(elapsed).ok().filter(|civil| civil.year() >= 0)?;
        Some(Self { civil, offset_minutes: 0 })
    }

    /// The closest that there is to an instant. It keeps the offset if RFC 3339 can write that.
    pub(crate) fn nearest(seconds: i64, nanoseconds: i32, offset_seconds: i32) -> Self {
        const FIRST: civil::DateTime = civil::DateTime::constant(0, 1, 1, 0, 0, 0, 0);
        let at = |offset_minutes: i16| {
            let local = SignedDuration::from_secs(seconds)
                .checked_add(SignedDuration::new(i64::from(offset_minutes) * 60, nanoseconds))?;
            let civil = EPOCH.checked_add(local).ok().filter(|civil| *civil >= FIRST)?;
            Some(Self { civil, offset_minutes })
        };
        let is_writable = offset_seconds % 60 == 0 && offset_seconds.abs() < 24 * 3600;
        let minutes = i16::try_from(offset_seconds / 60).ok().filter(|_| is_writable);
        let civil = if seconds < 0 { FIRST } else { civil::DateTime::MAX };
        minutes.and_then(at).or_else(|| at(0)).unwrap_or(Self { civil, offset_minutes: 0 })
    }

    pub(crate) fn offset_seconds(&self) -> i32 {
        i32::from(self.offset_minutes) * 60
    }

    /// Whole seconds since 1970 began, rounded down.
    pub fn unix_seconds(&self) -> i64 {
        let whole = self.civil.duration_since(EPOCH)
            - SignedDuration::from_nanos(self.civil.subsec_nanosecond().into());
        whole.as_secs() - i64::from(self.offset_seconds())
    }

    /// The nanoseconds past [`unix_seconds`](Self::unix_seconds).
    pub fn subsec_nanoseconds(&self) -> u32 {
        self.civil.subsec_nanosecond().unsigned_abs()
    }

    fn instant(&self) -> (i64, u32) {
        (self.unix_seconds(), self.subsec_nanoseconds())
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let Ok(pieces) = Pieces::parse(text) else {
            return Self::parse(&cut_to_nanoseconds(text)?);
        };
        let offset = pieces.to_numeric_offset().map_or(0, |offset| offset.seconds());
        // A zone's name without an offset would be misread as UTC.
        let plain = pieces.time_zone_annotation().is_none() && pieces.date().year() >= 0;
        if !plain || offset % 60 != 0 || offset.abs() >= 24 * 3600 {
            return None;
        }
        let civil = civil::DateTime::from_parts(pieces.date(), pieces.time()?);
        Some(Self { civil, offset_minutes: i16::try_from(offset / 60).ok()? })
    }
}

/// RFC 3339 allows a fraction of any length. `None` if there is nothing to cut.
#[cold]
fn cut_to_nanoseconds(text: &str) -> Option<String> {
    let (seconds, fraction) = text.split_once('.')?;
    let offset = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
    (fraction.len() - offset.len() > 9).then(|| format!("{seconds}.{}{offset}", &fraction[..9]))
}

impl FromStr for DateTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
            .ok_or_else(|| Error::value("expected a date and time such as 2026-01-31T09:00:00Z"))
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.civil)?;
        let (sign, minutes) = match self.offset_minutes {
            0 => return f.write_str("Z"),
            minutes @ ..0 => ('-', -minutes),
            minutes => ('+', minutes),
        };
        write!(f, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}

impl fmt::Debug for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for DateTime {
    fn eq(&self, other: &Self) -> bool {
        self.instant() == other.instant()
    }
}

impl Eq for DateTime {}

impl PartialOrd for DateTime {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for DateTime {
    fn cmp(&self, other: &Self) -> Ordering {
        self.instant().cmp(&other.instant())
    }
}

impl Hash for DateTime {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.instant().hash(hasher);
    }
}

impl Serialize for DateTime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for DateTime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

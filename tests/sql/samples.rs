//! Random probes. Values come from small pools, so that they often tie and match.

use fastrand::Rng;
use scim_runtime::DateTime;
use scim_runtime::model::Meta;
use scim_runtime::sql::{Dialect, Encoding};

use crate::probe::{Cover, Phone, Port, Probe, Site};

/// Letters that every database folds alike, wildcards, and neighbours of the capitals.
const PLAIN: &[char] = &['a', 'A', 'b', 'B', 'z', 'Z', '%', '_', '\\', '\'', '@', '[', ' ', '語'];
const UNICODE: &[char] = &[
    'a',
    'A',
    's',
    'S',
    'ß',
    'é',
    'É',
    'Σ',
    'ς',
    '%',
    '\0',
    '\u{d7ff}',
    '\u{ffee}',
    '😀',
    char::MAX,
];
pub const INTEGERS: &[i64] = &[-3, -1, 0, 1, 2, 10, 1 << 53, (1 << 53) + 1, i64::MAX, i64::MIN];
const DECIMALS: &[f64] = &[-1.5, -0.0, 0.0, 0.1, 1.0, 2.0, 9_007_199_254_740_992.0, 1e300];
pub const UUIDS: &[&str] = &[
    "00000000-0000-0000-0000-000000000000",
    "0a1b2c3d-0000-4000-8000-00000000000a",
    "a0000000-ffff-4000-8000-0000000000b1",
];
/// Each is exact to the second.
pub const INSTANTS: &[&str] = &[
    "1969-12-31T23:59:59Z",
    "2026-03-01T00:00:00Z",
    "2026-02-28T19:00:00-05:00",
    "2026-03-01T05:00:00+05:30",
    "2026-03-01T00:00:01Z",
];
const FAR_INSTANTS: &[&str] = &["0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z"];

pub struct Samples {
    pub rng: Rng,
    pub dialect: Dialect,
}

impl Samples {
    pub fn pick<T: Copy>(&mut self, pool: &[T]) -> T {
        pool[self.rng.usize(..pool.len())]
    }

    pub fn plain_text(&mut self) -> String {
        let letters = self.pick(&[4, PLAIN.len()]);
        self.several(3, |this| this.pick(&PLAIN[..letters])).into_iter().collect()
    }

    pub fn unicode_text(&mut self) -> String {
        let letters = self.pick(&[5, UNICODE.len()]);
        self.several(3, |this| this.pick(&UNICODE[..letters])).into_iter().collect()
    }

    fn storable_text(&mut self) -> String {
        let text = self.unicode_text();
        if self.dialect == Dialect::Postgres { text.replace('\0', "") } else { text }
    }

    fn several<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.usize(..=most)).map(|_| make(self)).collect()
    }

    fn maybe<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.rng.u8(..3) > 0).then(|| make(self))
    }

    /// With a fraction of a second that has this many places.
    fn date(&mut self, places: usize) -> Option<DateTime> {
        let pool = if places < 9 && self.rng.u8(..5) == 0 { FAR_INSTANTS } else { INSTANTS };
        let (instant, digits) = (self.pick(pool), self.pick(&["000000000", "001001001", "5"]));
        let fraction = if places == 0 { String::new() } else { format!(".{digits:.places$}") };
        self.maybe(|_| [&instant[..19], &fraction, &instant[19..]].concat().parse().unwrap())
    }

    fn site(&mut self) -> Option<Site> {
        let room = self.maybe(Self::plain_text);
        let floors = self.several(2, |this| this.pick(INTEGERS));
        self.maybe(|_| Site { room, floors }).filter(|s| s.room.is_some() || !s.floors.is_empty())
    }

    fn port(&mut self) -> Port {
        Port {
            value: self.maybe(Self::plain_text),
            speed: self.maybe(|this| this.pick(INTEGERS)),
            primary: self.pick(&[None, None, Some(false), Some(true)]),
            addresses: self.several(2, Self::storable_text),
        }
    }

    pub fn probe(&mut self, number: usize, id: Option<Encoding>) -> Probe {
        let id = match id {
            Some(Encoding::Uuid) => {
                format!("{:08x}-0000-4000-8000-{number:012x}", self.rng.u32(..))
            }
            // Of one length, so that their order is the same as numbers and as text.
            Some(_) => (100 + number).to_string(),
            None => format!("{}{number}", self.plain_text()),
        };
        let phone =
            |value| Phone { value: Some(value), kind: Some("ab".into()), primary: Some(true) };
        let cover = Cover { provider: self.maybe(Self::plain_text), depot: self.site() };
        Probe {
            id: Some(id),
            meta: Some(Meta { resource_type: Some("Probe".into()), ..Meta::default() }),
            name: self.storable_text(),
            note: self.maybe(Self::plain_text),
            code: self.maybe(Self::storable_text),
            owner: self.maybe(|this| this.pick(UUIDS).into()),
            serial: self.maybe(|this| this.pick(INTEGERS).to_string()),
            flag: self.maybe(|this| this.rng.bool()),
            count: self.maybe(|this| this.pick(INTEGERS)),
            weight: self.maybe(|this| this.pick(DECIMALS)),
            native: self.date(if self.dialect == Dialect::Sqlite { 3 } else { 6 }),
            seconds: self.date(0),
            millis: self.date(3),
            micros: self.date(6),
            nanos: self.date(9),
            zoneless: self.date(0),
            written: self.date(3),
            tags: self.several(3, Self::storable_text),
            site: self.site(),
            ports: self.several(3, Self::port),
            phones: self.maybe(Self::plain_text).map(phone).into_iter().collect(),
            unmapped: None,
            cover: self.maybe(|_| cover),
        }
    }
}

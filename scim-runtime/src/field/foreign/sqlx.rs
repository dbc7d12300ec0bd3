//! [`DateTime`] as a parameter and a column. Rust lets only this crate implement sqlx's traits for it.

use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::postgres::types::Oid;
use sqlx::postgres::{PgArgumentBuffer, PgHasArrayType, PgTypeInfo, PgValueFormat, PgValueRef};
use sqlx::sqlite::{SqliteArgumentsBuffer, SqliteTypeInfo, SqliteValueRef};
use sqlx::{Decode, Encode, Postgres, Sqlite, Type, TypeInfo};

use crate::value::DateTime;

const TIMESTAMP: Oid = Oid(1114);
const TIMESTAMPTZ: Oid = Oid(1184);
const TIMESTAMPTZ_ARRAY: Oid = Oid(1185);
/// PostgreSQL counts microseconds from the start of 2000.
const POSTGRES_EPOCH: i64 = 946_684_800;
const OUT_OF_RANGE: &str = "the time is not within the years 0 to 9999 in UTC";

impl Type<Postgres> for DateTime {
    fn type_info() -> PgTypeInfo {
        PgTypeInfo::with_oid(TIMESTAMPTZ)
    }

    fn compatible(column: &PgTypeInfo) -> bool {
        matches!(column.oid(), Some(TIMESTAMP | TIMESTAMPTZ))
    }
}

impl PgHasArrayType for DateTime {
    fn array_type_info() -> PgTypeInfo {
        PgTypeInfo::with_oid(TIMESTAMPTZ_ARRAY)
    }
}

impl Encode<'_, Postgres> for DateTime {
    fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
        let seconds = in_utc(self)?.unix_seconds() - POSTGRES_EPOCH;
        let microseconds = seconds * 1_000_000 + i64::from(self.subsec_nanoseconds() / 1000);
        Encode::<Postgres>::encode(microseconds, buffer)
    }
}

impl Decode<'_, Postgres> for DateTime {
    fn decode(value: PgValueRef<'_>) -> Result<Self, BoxDynError> {
        if value.format() == PgValueFormat::Text {
            return Ok(value.as_str()?.parse()?);
        }
        let microseconds: i64 = Decode::<Postgres>::decode(value)?;
        let seconds = microseconds.div_euclid(1_000_000) + POSTGRES_EPOCH;
        let fraction = u32::try_from(microseconds.rem_euclid(1_000_000) * 1000)?;
        Ok(Self::from_unix(seconds, fraction).ok_or(OUT_OF_RANGE)?)
    }
}

impl Type<Sqlite> for DateTime {
    fn type_info() -> SqliteTypeInfo {
        <str as Type<Sqlite>>::type_info()
    }

    fn compatible(column: &SqliteTypeInfo) -> bool {
        matches!(column.name(), "TEXT" | "DATETIME")
    }
}

impl Encode<'_, Sqlite> for DateTime {
    /// In UTC and of one width, so that the order of the texts is that of the instants.
    fn encode_by_ref(&self, buffer: &mut SqliteArgumentsBuffer) -> Result<IsNull, BoxDynError> {
        let text = format!("{:.19}.{:09}Z", in_utc(self)?.to_string(), self.subsec_nanoseconds());
        Encode::<Sqlite>::encode(text, buffer)
    }
}

impl Decode<'_, Sqlite> for DateTime {
    fn decode(value: SqliteValueRef<'_>) -> Result<Self, BoxDynError> {
        Ok(<&str as Decode<Sqlite>>::decode(value)?.parse()?)
    }
}

/// What could not be read back is not written.
fn in_utc(time: &DateTime) -> Result<DateTime, &'static str> {
    DateTime::from_unix(time.unix_seconds(), time.subsec_nanoseconds()).ok_or(OUT_OF_RANGE)
}

//! Whether a column's type suits a value's, and through which encoding.

use scim_runtime::schema::AttributeType;
use scim_runtime::sql::{Dialect, Encoding};

use super::catalog::Family;

/// `None` if it does not suit. `chosen` is the application's encoding, if it named one.
pub fn encoding(
    dialect: Dialect,
    kind: AttributeType,
    chosen: Option<Encoding>,
    family: Family,
) -> Option<Option<Encoding>> {
    use {AttributeType as Kind, Family::*};
    let loose = dialect == Dialect::Sqlite;
    let is_text = matches!(kind, Kind::String | Kind::Reference);
    let found = match (kind, family) {
        (_, Any) => chosen,
        (Kind::Boolean, Boolean) | (Kind::Integer, Integer) | (Kind::Decimal, Real) => None,
        (Kind::Boolean, Integer) if loose => None,
        (Kind::Binary, Text) => None,
        (_, Text | Enum) if is_text => None,
        (_, Uuid) if is_text => Some(Encoding::Uuid),
        (_, Integer) if is_text => Some(Encoding::Integer),
        (Kind::DateTime, Instant) if loose => chosen,
        (Kind::DateTime, Instant) => None,
        (Kind::DateTime, LocalTime) => Some(Encoding::UtcTimestamp),
        (Kind::DateTime, Text) if loose && chosen.is_none() => None,
        (Kind::DateTime, Text) => Some(chosen.filter(|it| matches!(it, Encoding::UtcText(_)))?),
        (Kind::DateTime, Integer) => Some(chosen.filter(counts_from_1970)?),
        _ => return None,
    };
    (chosen.is_none() || chosen == found).then_some(found)
}

fn counts_from_1970(encoding: &Encoding) -> bool {
    use Encoding::*;
    matches!(encoding, UnixSeconds | UnixMilliseconds | UnixMicroseconds | UnixNanoseconds)
}

/// What a column has to hold, for a message.
pub fn needed(kind: AttributeType) -> &'static str {
    match kind {
        AttributeType::Boolean => "a boolean",
        AttributeType::Integer => "an integer",
        AttributeType::Decimal => "a decimal",
        AttributeType::DateTime => "a date (an integer or text may need an `encoding`)",
        _ => "text",
    }
}

//! Where and how a simple attribute is stored.

use super::key::Case;

/// A column, or any SQL expression, that holds a simple attribute. `NULL` is unassigned.
///
/// The SQL is used as it is written: qualify it with its table, and never take it from a client.
/// A plain string converts into a column.
#[derive(Debug, Clone)]
#[must_use]
pub struct Column {
    pub(super) sql: String,
    /// A column that holds the text in the form in which it is compared.
    pub(super) folded: Option<(String, Case)>,
    pub(super) encoding: Option<Encoding>,
    pub(super) not_null: bool,
}

impl Column {
    /// A column of the attribute's own type: text, a boolean, an integer of up to 64 bits or a
    /// floating-point number.
    ///
    /// A date is a `timestamptz` on PostgreSQL. On SQLite it is text with or without an offset,
    /// which `julianday` reads to the millisecond; an ordinary index needs an [`Encoding`].
    pub fn new(sql: impl Into<String>) -> Self {
        Self { sql: operand(sql.into()), folded: None, encoding: None, not_null: false }
    }

    /// Names a column that holds the [`normalize`](super::normalize) of this one, for an attribute
    /// that is not `caseExact`. It may be the same column, if that has only such text.
    ///
    /// Without one the database folds. SQLite (`COLLATE NOCASE`) knows only A to Z. PostgreSQL
    /// (`lower`) follows the database's locale, and never matches `ß` with `ss`.
    pub fn normalized(mut self, sql: impl Into<String>) -> Self {
        self.folded = Some((operand(sql.into()), Case::Normalized));
        self
    }

    /// Like [`normalized`](Self::normalized), for a column that holds the [`fold`](super::fold) of
    /// this one. It tells a composed `é` from a decomposed one, and `ａ` from `a`.
    pub fn folded(mut self, sql: impl Into<String>) -> Self {
        self.folded = Some((operand(sql.into()), Case::Folded));
        self
    }

    /// Says that the column is not of the attribute's own type.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Promises that no row has `NULL` here, so that a cursor can seek in the column's index.
    /// A required attribute of the resource itself needs no promise.
    pub fn not_null(mut self) -> Self {
        self.not_null = true;
        self
    }
}

impl From<&str> for Column {
    fn from(sql: &str) -> Self {
        Self::new(sql)
    }
}

impl From<String> for Column {
    fn from(sql: String) -> Self {
        Self::new(sql)
    }
}

/// How a column holds a value of another type. Comparisons convert the client's value, not the
/// column, so `eq` can use the column's index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Text that is a UUID in lower case with hyphens, held as a `uuid` on PostgreSQL or as a blob
    /// of 16 bytes on SQLite.
    Uuid,
    /// Text that is a number, such as an id, held as an integer. It compares and sorts as text,
    /// except that ties and lists without `sortBy` follow the ids' numeric order.
    Integer,
    /// A date as whole seconds since 1970 began.
    UnixSeconds,
    /// A date as whole milliseconds since 1970 began.
    UnixMilliseconds,
    /// A date as whole microseconds since 1970 began.
    UnixMicroseconds,
    /// A date as whole nanoseconds since 1970 began.
    UnixNanoseconds,
    /// A date as PostgreSQL's `timestamp` without a time zone, in UTC.
    UtcTimestamp,
    /// A date as text in UTC, always laid out like this sample: `"2000-01-01T00:00:00.000Z"`, say,
    /// or `"2000-01-01 00:00:00"` for SQLite's `CURRENT_TIMESTAMP`.
    UtcText(&'static str),
}

/// In parentheses unless it is a name, so that no operator beside it can split it.
pub(super) fn operand(sql: String) -> String {
    let is_name = sql.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '"'));
    if is_name { sql } else { format!("({sql})") }
}

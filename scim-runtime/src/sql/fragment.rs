//! SQL text together with its bound values.

use std::borrow::Borrow;
use std::fmt;

/// The database that SQL is written for. Its text encoding must be UTF-8.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// SQLite 3.41 or later.
    Sqlite,
    /// PostgreSQL.
    Postgres,
}

/// A value to bind to a placeholder. Dates and UUIDs arrive as text or integers, and the SQL
/// converts them, so a driver needs no support for either. A mapping that gives only these four
/// variants today always will.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Text.
    Text(String),
    /// An integer.
    Integer(i64),
    /// A floating-point number.
    Real(f64),
    /// A boolean, which is 0 or 1 to SQLite.
    Boolean(bool),
}

macro_rules! conversions {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions!(&str => Text, String => Text, &String => Text);
conversions!(i64 => Integer, f64 => Real, bool => Boolean);

impl Value {
    /// Stated, since a driver that lets the server infer it would be asked for the column's type.
    fn postgres_type(&self) -> &'static str {
        match self {
            Self::Text(_) => "text",
            Self::Integer(_) => "int8",
            Self::Real(_) => "float8",
            Self::Boolean(_) => "bool",
        }
    }
}

/// A statement or a part of one. Placeholders are numbered when the [`text`](Self::text) is taken,
/// so parts can be joined in any order.
#[derive(Clone, PartialEq)]
#[must_use]
pub struct Sql {
    dialect: Dialect,
    /// Without the placeholders.
    text: String,
    /// Where in the text each value belongs.
    offsets: Vec<usize>,
    values: Vec<Value>,
}

impl Sql {
    /// Starts with this SQL, which must not come from a client.
    pub fn new(dialect: Dialect, sql: &str) -> Self {
        Self { dialect, text: sql.to_owned(), offsets: Vec::new(), values: Vec::new() }
    }

    /// Adds SQL, which must not come from a client.
    pub fn push(mut self, sql: &str) -> Self {
        self.text.push_str(sql);
        self
    }

    /// Adds a placeholder for `value`.
    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.offsets.push(self.text.len());
        self.values.push(value.into());
        self
    }

    /// Adds another part, owned or borrowed, with its values.
    pub fn append(mut self, other: impl Borrow<Self>) -> Self {
        let other = other.borrow();
        self.offsets.extend(other.offsets.iter().map(|offset| self.text.len() + offset));
        self.values.extend_from_slice(&other.values);
        self.push(&other.text)
    }

    /// The SQL, with `?` for each value on SQLite, and `$1`, `$2` and so on on PostgreSQL.
    pub fn text(&self) -> String {
        self.text_after(0)
    }

    /// The SQL for a statement in which you have numbered `parameters` of your own, as `?1` or `$1`
    /// and up. Bind those first.
    pub fn text_after(&self, parameters: usize) -> String {
        let mut text = String::with_capacity(self.text.len() + 10 * self.values.len());
        let mut written = 0;
        for (number, (&offset, value)) in
            (parameters + 1..).zip(self.offsets.iter().zip(&self.values))
        {
            text.push_str(&self.text[written..offset]);
            written = offset;
            match self.dialect {
                // SQLite takes quadratic time over numbered placeholders.
                Dialect::Sqlite if parameters == 0 => text.push('?'),
                Dialect::Sqlite => text += &format!("?{number}"),
                Dialect::Postgres => text += &format!("${number}::{}", value.postgres_type()),
            }
        }
        text + &self.text[written..]
    }

    /// The values to bind, in order.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// The same SQL, with this around each placeholder.
    pub(super) fn wrapping_values(self, open: &str, close: &str) -> Self {
        let (mut wrapped, mut written) = (Self::new(self.dialect, ""), 0);
        for (offset, value) in self.offsets.into_iter().zip(self.values) {
            wrapped = wrapped.push(&self.text[written..offset]).push(open).bind(value).push(close);
            written = offset;
        }
        wrapped.push(&self.text[written..])
    }
}

/// Leaves out the values, which may be personal.
impl fmt::Debug for Sql {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sql").field(&self.text()).finish()
    }
}

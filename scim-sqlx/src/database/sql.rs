//! Statements put together from pieces that carry their own bound values.

/// Which database a statement is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Sqlite,
    Postgres,
}

/// A bound value. PostgreSQL wants even a null to have a type.
#[derive(Debug, Clone)]
pub enum Bound {
    Integer(i64),
    Text(Option<String>),
    Bytes(Option<Vec<u8>>),
    Array(Array),
}

/// Only PostgreSQL can bind one.
#[derive(Debug, Clone)]
pub enum Array {
    Integers(Vec<i64>),
    Texts(Vec<Option<String>>),
    Bytes(Vec<Option<Vec<u8>>>),
}

/// SQL with a `?` for each value. Its text comes only from literals, so no input can get into it.
#[derive(Debug, Clone, Default)]
pub struct Sql {
    text: String,
    values: Vec<Bound>,
}

/// Fills each `?` of a literal with a value or with other [`Sql`].
macro_rules! sql {
    ($template:expr $(, $part:expr)* $(,)?) => {
        $crate::database::Sql::fill($template, [$($crate::database::Sql::from($part)),*])
    };
}
pub(crate) use sql;

impl Sql {
    /// SQLite's limit, the lower of the two, less some room for the statement around a filter.
    pub const MOST_VALUES: usize = 32_700;

    pub fn fill<const N: usize>(template: &'static str, parts: [Self; N]) -> Self {
        debug_assert_eq!(template.matches('?').count(), N, "{template}");
        let (mut sql, mut parts) = (Self::default(), parts.into_iter());
        for literal in template.split('?') {
            sql.text.push_str(literal);
            parts.next().into_iter().for_each(|part| sql.append(part));
        }
        sql
    }

    pub fn join(parts: impl IntoIterator<Item: Into<Self>>, separator: &'static str) -> Self {
        let mut sql = Self::default();
        for (index, part) in parts.into_iter().enumerate() {
            sql.text.push_str(if index == 0 { "" } else { separator });
            sql.append(part.into());
        }
        sql
    }

    pub fn list(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::join(parts, ", ")
    }

    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    pub(super) fn finish(self, dialect: Dialect) -> (String, Vec<Bound>) {
        if dialect == Dialect::Sqlite {
            return (self.text, self.values);
        }
        let mut literals = self.text.split('?');
        let mut text = literals.next().unwrap_or_default().to_owned();
        for (literal, number) in literals.zip(1..) {
            text.extend(["$", &u32::to_string(&number), literal]);
        }
        (text, self.values)
    }

    fn append(&mut self, other: Self) {
        self.text.push_str(&other.text);
        self.values.extend(other.values);
    }
}

macro_rules! bind {
    ($($kind:ty => |$value:ident| $bound:expr;)*) => {$(
        impl From<$kind> for Sql {
            fn from($value: $kind) -> Self {
                Self { text: "?".into(), values: vec![$bound] }
            }
        }
    )*};
}

bind! {
    i64 => |number| Bound::Integer(number);
    usize => |number| Bound::Integer(number.try_into().unwrap_or(i64::MAX));
    bool => |flag| Bound::Integer(flag.into());
    &str => |text| Bound::Text(Some(text.into()));
    String => |text| Bound::Text(Some(text));
    Option<String> => |text| Bound::Text(text);
    &[u8] => |bytes| Bound::Bytes(Some(bytes.into()));
    Vec<u8> => |bytes| Bound::Bytes(Some(bytes));
    Option<Vec<u8>> => |bytes| Bound::Bytes(bytes);
    Vec<i64> => |numbers| Bound::Array(Array::Integers(numbers));
    Vec<Option<String>> => |texts| Bound::Array(Array::Texts(texts));
    Vec<Option<Vec<u8>>> => |bytes| Bound::Array(Array::Bytes(bytes));
}

/// All that the two databases spell differently, apart from column types.
impl Dialect {
    pub fn bytes_of(self, text: Sql) -> Sql {
        match self {
            Self::Sqlite => sql!("CAST(? AS BLOB)", text),
            Self::Postgres => sql!("convert_to(?, 'UTF8')", text),
        }
    }

    pub fn contains(self, bytes: Sql, part: &[u8]) -> Sql {
        match self {
            Self::Sqlite => sql!("instr(?, ?) > 0", bytes, part),
            Self::Postgres => sql!("position(? IN ?) > 0", part, bytes),
        }
    }

    /// Locks the selected rows of the table `r`. A writer in SQLite has the whole file already.
    pub fn locking(self) -> Sql {
        match self {
            Self::Sqlite => Sql::default(),
            Self::Postgres => sql!("FOR UPDATE OF r"),
        }
    }

    /// Selects any number of integers as the column `pk`, with one bound value.
    pub fn integers(self, numbers: &[i64]) -> Sql {
        let list = numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        match self {
            Self::Sqlite => sql!("SELECT value AS pk FROM json_each(?)", format!("[{list}]")),
            Self::Postgres => {
                sql!("SELECT unnest(CAST(? AS BIGINT[])) AS pk", format!("{{{list}}}"))
            }
        }
    }
}

//! What the database says about a table.

use scim_runtime::Result;
use scim_runtime::sql::{Dialect, Value};

use crate::tables::driver::{Cells, Transaction};
use crate::tables::spec::names::table_name;

pub struct Catalog {
    /// Empty if there is no such table.
    pub columns: Vec<Physical>,
    /// The name and the SQL of each index and constraint.
    pub definitions: Vec<(String, String)>,
}

#[derive(Clone)]
pub struct Physical {
    pub name: String,
    pub type_name: String,
    pub family: Family,
    pub not_null: bool,
    pub default: Option<String>,
    /// Whether the database gives it a value without a default, or may, as behind a view.
    pub generated: bool,
    pub in_primary_key: bool,
    pub max_length: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Text,
    Enum,
    Uuid,
    Integer,
    Real,
    Boolean,
    /// `timestamptz`, or on SQLite any type of date.
    Instant,
    /// `timestamp`.
    LocalTime,
    /// On SQLite, no type or one that says nothing.
    Any,
    Other,
}

const POSTGRES_COLUMNS: &str = "\
    SELECT CAST(a.attname AS TEXT), format_type(t.oid, NULL), a.attnotnull OR own.typnotnull, \
     coalesce(pg_get_expr(d.adbin, d.adrelid), own.typdefault), \
     a.attidentity <> '' OR a.attgenerated <> '' OR c.relkind NOT IN ('r', 'p'), \
     EXISTS (SELECT 1 FROM pg_index i \
      WHERE i.indrelid = c.oid AND i.indisprimary AND a.attnum = ANY(i.indkey)), \
     CAST(t.typcategory AS TEXT), CAST(a.atttypmod - 4 AS BIGINT) \
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid \
     JOIN pg_type own ON own.oid = a.atttypid \
     JOIN pg_type t ON t.oid = CASE own.typtype WHEN 'd' THEN own.typbasetype ELSE own.oid END \
     LEFT JOIN pg_attrdef d ON d.adrelid = c.oid AND d.adnum = a.attnum \
    WHERE a.attnum > 0 AND NOT a.attisdropped AND c.oid = to_regclass(";

const POSTGRES_DEFINITIONS: &str = "\
    SELECT name, sql FROM ( \
     SELECT CAST(relname AS TEXT) AS name, pg_get_indexdef(oid) AS sql, indrelid AS owner \
      FROM pg_index JOIN pg_class ON oid = indexrelid \
     UNION ALL SELECT CAST(conname AS TEXT), pg_get_constraintdef(oid), conrelid FROM pg_constraint \
    ) AS all_of_them WHERE owner = to_regclass(";

const SQLITE_COLUMNS: &str = "\
    SELECT name, type, \"notnull\", dflt_value, \
     hidden > 0 OR (pk = 1 AND upper(type) = 'INTEGER' AND max(pk) OVER () = 1), pk \
    FROM pragma_table_xinfo(";

const SQLITE_DEFINITIONS: &str =
    "SELECT name, sql FROM sqlite_master WHERE type = 'index' AND lower(tbl_name) = lower(";

impl Catalog {
    pub async fn of(db: &mut Transaction, table: &str) -> Result<Self> {
        let (name, columns, definitions) = match db.dialect() {
            Dialect::Postgres => (table_name(table), POSTGRES_COLUMNS, POSTGRES_DEFINITIONS),
            _ => (table.rsplit('.').take(1).collect(), SQLITE_COLUMNS, SQLITE_DEFINITIONS),
        };
        let columns = db.rows(&db.sql(columns).bind(&name).push(")")).await?;
        let definitions = db.rows(&db.sql(definitions).bind(&name).push(")")).await?;
        Ok(Self {
            columns: columns.iter().map(|row| Physical::new(db.dialect(), row)).collect(),
            definitions: definitions.iter().filter_map(|r| text(r, 0).zip(text(r, 1))).collect(),
        })
    }
}

impl Physical {
    fn new(dialect: Dialect, row: &Cells) -> Self {
        let flag = |index: usize| {
            matches!(row.get(index), Some(Some(Value::Boolean(true) | Value::Integer(1..))))
        };
        let type_name = text(row, 1).unwrap_or_default();
        let family = match dialect {
            Dialect::Postgres => postgres_family(&type_name, text(row, 6).as_deref()),
            _ => sqlite_family(&type_name.to_uppercase()),
        };
        let max_length = match (family, row.get(7)) {
            (Family::Text, Some(Some(Value::Integer(length)))) => usize::try_from(*length).ok(),
            _ => None,
        };
        Self {
            name: text(row, 0).unwrap_or_default(),
            type_name,
            family,
            not_null: flag(2),
            default: text(row, 3),
            generated: flag(4),
            in_primary_key: flag(5),
            max_length,
        }
    }

    pub fn fills_itself(&self) -> bool {
        self.generated || self.default.is_some()
    }
}

fn text(row: &Cells, index: usize) -> Option<String> {
    match row.get(index)? {
        Some(Value::Text(text)) => Some(text.clone()),
        _ => None,
    }
}

fn postgres_family(name: &str, category: Option<&str>) -> Family {
    match (name, category) {
        ("uuid", _) => Family::Uuid,
        ("smallint" | "integer" | "bigint", _) => Family::Integer,
        ("real" | "double precision" | "numeric", _) => Family::Real,
        ("boolean", _) => Family::Boolean,
        ("timestamp with time zone", _) => Family::Instant,
        ("timestamp without time zone", _) => Family::LocalTime,
        (_, Some("S")) => Family::Text,
        (_, Some("E")) => Family::Enum,
        _ => Family::Other,
    }
}

/// SQLite's own rules for a column's affinity, and then the usual names.
fn sqlite_family(name: &str) -> Family {
    let families: [(&[&str], _); 6] = [
        (&["INT"], Family::Integer),
        (&["CHAR", "CLOB", "TEXT"], Family::Text),
        (&["BLOB"], Family::Uuid),
        (&["REAL", "FLOA", "DOUB", "DECIMAL"], Family::Real),
        (&["BOOL"], Family::Boolean),
        (&["DATE", "TIME"], Family::Instant),
    ];
    let found = families.iter().find(|(parts, _)| parts.iter().any(|part| name.contains(part)));
    found.map_or(Family::Any, |(_, family)| *family)
}

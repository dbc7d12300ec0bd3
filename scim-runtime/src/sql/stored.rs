//! A column that has been checked against its attribute.

use super::condition::Condition;
use super::key::{Case, Form, Key};
use super::time::TimeForm;
use super::{Column, Dialect, Encoding, Sql};
use crate::filter::Operator;
use crate::schema::{AttributePath, AttributeType};
use crate::value::Scalar;

#[derive(Clone)]
pub(super) struct Stored {
    pub sql: String,
    pub not_null: bool,
    /// Compares as the attribute does.
    pub key: Key,
    /// The column itself, where text is held as a UUID or an integer and `key` converts it.
    pub native: Option<Key>,
}

impl Stored {
    /// The error completes a sentence about the attribute.
    pub fn new(
        dialect: Dialect,
        path: AttributePath,
        column: Column,
    ) -> Result<Self, &'static str> {
        let Column { sql, folded, encoding, not_null } = column;
        let leaf = path.leaf();
        if leaf.is_complex() {
            return Err("is complex; map its sub-attributes");
        }
        if folded.is_some() && (!leaf.is_text() || leaf.case_exact || encoding.is_some()) {
            return Err("takes no folded column, which is for plain text that is not case-exact");
        }
        let key = |sql: &str, form| Key { dialect, sql: sql.to_owned(), form };
        let known_case = if leaf.case_exact { Case::Exact } else { Case::Normalized };
        let mut native = None;
        let key = match (leaf.kind, encoding) {
            (AttributeType::Boolean, None) => key(&sql, Form::Boolean),
            (AttributeType::Integer, None) => key(&sql, Form::Integer),
            (AttributeType::Decimal, None) => key(&sql, Form::Decimal),
            (AttributeType::DateTime, _) => {
                let form = TimeForm::new(dialect, encoding)?;
                key(&form.read(&sql), Form::Time(form))
            }
            (_, None) => match (folded, dialect) {
                (Some((folded, case)), _) => key(&folded, Form::Text(case)),
                _ if leaf.case_exact => key(&sql, Form::Text(Case::Exact)),
                (_, Dialect::Sqlite) => key(&sql, Form::Text(Case::Ascii)),
                // A bound value is lowered under the default collation, whatever the column's is.
                (_, Dialect::Postgres) => {
                    key(&format!("lower({sql} COLLATE \"default\")"), Form::Text(Case::Locale))
                }
            },
            (_, Some(Encoding::Uuid)) if leaf.is_text() => {
                native = Some(key(&sql, Form::Uuid(known_case)));
                key(&uuid_as_text(dialect, &sql), Form::Text(known_case))
            }
            (_, Some(Encoding::Integer)) if leaf.is_text() => {
                native = Some(key(&sql, Form::Digits));
                key(&format!("CAST({sql} AS TEXT)"), Form::Text(known_case))
            }
            _ => return Err(UNSUITABLE),
        };
        let required = path.steps().all(|step| !step.optional && !step.multi_valued);
        Ok(Self { sql, not_null: not_null || required, key, native })
    }

    pub fn assigned(&self) -> Condition<'static> {
        Condition::Test(Sql::new(self.key.dialect, &self.sql).push(" IS NOT NULL"))
    }

    pub fn present(&self) -> Condition<'static> {
        match (self.key.form, &self.native) {
            (Form::Text(_), None) => {
                Condition::Test(Sql::new(self.key.dialect, &self.sql).push(" <> ''"))
            }
            _ => self.assigned(),
        }
    }

    pub fn compare(&self, operator: Operator, value: &Scalar<'_>) -> Condition<'static> {
        let by_identity = matches!(operator, Operator::Equal | Operator::NotEqual);
        self.native.as_ref().filter(|_| by_identity).unwrap_or(&self.key).compare(operator, value)
    }

    /// UUIDs are in the order of their text; integers are not.
    pub fn sort_key(&self) -> &Key {
        self.native.as_ref().filter(|key| matches!(key.form, Form::Uuid(_))).unwrap_or(&self.key)
    }
}

pub(super) const UNSUITABLE: &str = "has an encoding that does not suit its type or the database";

fn uuid_as_text(dialect: Dialect, sql: &str) -> String {
    match dialect {
        Dialect::Postgres => format!("CAST({sql} AS TEXT)"),
        Dialect::Sqlite => {
            let groups = [(1, 8), (9, 4), (13, 4), (17, 4), (21, 12)]
                .map(|(start, length)| format!("substr(hex({sql}), {start}, {length})"));
            // The `hex` of NULL is empty.
            format!("nullif(lower({}), '----')", groups.join(" || '-' || "))
        }
    }
}

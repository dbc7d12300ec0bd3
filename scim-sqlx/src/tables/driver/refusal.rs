//! A constraint that the database enforces, in the client's words.

use scim_runtime::schema::AttributePath;
use scim_runtime::{Error, ScimType};
use sqlx::error::{DatabaseError, ErrorKind};
use sqlx::postgres::PgDatabaseError;

/// What is needed to tell which attribute a table's constraint is about.
#[derive(Default)]
pub struct Blame {
    pub table: String,
    pub columns: Vec<(String, AttributePath)>,
    /// The name and the SQL of each index and constraint.
    pub definitions: Vec<(String, String)>,
    /// The list that the whole table holds.
    pub list: Option<AttributePath>,
}

impl Blame {
    /// `None` unless the data was at fault. The database's own words go only to the log.
    pub fn refusal(&self, error: &sqlx::Error) -> Option<Error> {
        let cause = error.as_database_error()?;
        let problem = match cause.kind() {
            ErrorKind::UniqueViolation => None,
            ErrorKind::ForeignKeyViolation => {
                Some("refers to something that does not exist, or is still referred to")
            }
            ErrorKind::NotNullViolation => Some("must have a value"),
            _ if is_about_data(cause) => Some("has a value that the application does not accept"),
            _ => return None,
        };
        let attributes = self.attributes(cause);
        // Not the message, which may quote a value.
        let (table, code, constraint) = (&self.table, cause.code(), cause.constraint());
        let code = code.as_deref();
        tracing::info!(table, code, constraint, attributes, "the database refused a write");
        Some(match (problem, attributes) {
            (None, Some(attributes)) => Error::uniqueness(attributes),
            (None, None) => Error::scim(ScimType::Uniqueness, "a unique value is already taken"),
            (Some(problem), attributes) => {
                let subject = attributes.as_deref().unwrap_or("the resource");
                Error::scim(ScimType::InvalidValue, format!("{subject} {problem}"))
            }
        })
    }

    fn attributes(&self, cause: &dyn DatabaseError) -> Option<String> {
        let clue = self.clue(cause).unwrap_or_default();
        let words: Vec<_> = clue.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let mut named = Vec::new();
        for (column, path) in &self.columns {
            if words.iter().any(|word| word.eq_ignore_ascii_case(column)) && !named.contains(path) {
                named.push(*path);
            }
        }
        named.extend(self.list.filter(|_| named.is_empty()));
        named.iter().map(ToString::to_string).reduce(|all, more| format!("{all}, {more}"))
    }

    /// Text that names the columns concerned.
    fn clue(&self, cause: &dyn DatabaseError) -> Option<String> {
        let name = match cause.try_downcast_ref::<PgDatabaseError>() {
            Some(error) => error.column().or(error.constraint())?,
            None => {
                let (_, subject) = cause.message().split_once("failed: ")?;
                subject.strip_prefix("index '").map_or(subject, |name| name.trim_end_matches('\''))
            }
        };
        let Some((_, sql)) = self.definitions.iter().find(|(known, _)| known == name) else {
            return Some(name.replace(&format!("{}.", self.table), ""));
        };
        let (_, columns) = sql.split_once('(')?;
        let columns = columns.to_lowercase();
        let end = [" where ", " references "].iter().filter_map(|word| columns.find(word)).min();
        Some(columns[..end.unwrap_or(columns.len())].to_owned())
    }
}

fn is_about_data(cause: &dyn DatabaseError) -> bool {
    let code = cause.code().unwrap_or_default();
    if cause.try_downcast_ref::<PgDatabaseError>().is_some() {
        // Bad data, a constraint, a value too large for an index, and a trigger's `RAISE`.
        return ["22", "23", "54000", "P0001"].iter().any(|class| code.starts_with(class));
    }
    // Too big, a constraint or a trigger's `RAISE`, and the wrong type.
    code.parse().is_ok_and(|extended: i32| matches!(extended & 0xff, 18..=20))
}

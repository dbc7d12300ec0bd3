//! `co`, `sw` and `ew`.

use super::condition::Condition;
use super::key::{Case, Key};
use super::{Dialect, Sql};
use crate::filter::Operator;

impl Key {
    pub(super) fn search(&self, operator: Operator, case: Case, text: &str) -> Condition<'static> {
        let text = case.apply(text);
        match self.dialect {
            _ if text.is_empty() => self.is("NOT NULL"),
            Dialect::Postgres if text.contains('\0') => Condition::FALSE,
            Dialect::Postgres => Condition::Test(self.like(operator, case, &text)),
            Dialect::Sqlite => Condition::Test(self.without_like(operator, case, &text)),
        }
    }

    fn like(&self, operator: Operator, case: Case, text: &str) -> Sql {
        let open_unless = |anchored| if operator == anchored { "" } else { "%" };
        let escaped = text.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_");
        let pattern =
            [open_unless(Operator::StartsWith), &escaped, open_unless(Operator::EndsWith)].concat();
        Sql::new(self.dialect, &self.sql).push(" LIKE ").append(self.text_operand(case, pattern))
    }

    /// SQLite's `LIKE` ignores case, stops at a NUL and refuses long patterns.
    fn without_like(&self, operator: Operator, case: Case, text: &str) -> Sql {
        let sql = |start: String| Sql::new(self.dialect, &start);
        let subject = match case {
            Case::Ascii => format!("lower({})", self.sql),
            _ => self.sql.clone(),
        };
        match operator {
            Operator::StartsWith => {
                let range = sql(format!("({} >= ", self.ordered())).bind(text);
                match end_of_prefix(text, case) {
                    Some(end) => range.push(&format!(" AND {} < ", self.ordered())).bind(end),
                    None => range,
                }
                .push(")")
            }
            Operator::EndsWith => sql(format!("substr(CAST({subject} AS BLOB), "))
                .bind(-(text.len() as i64))
                .push(") = CAST(")
                .bind(text)
                .push(" AS BLOB)"),
            _ => sql(format!("instr({subject}, ")).bind(text).push(") > 0"),
        }
    }
}

/// The lowest text above all that start with `prefix`, if there is one.
fn end_of_prefix(prefix: &str, case: Case) -> Option<String> {
    let mut end = prefix.trim_end_matches(char::MAX).to_owned();
    // `NOCASE` would read a capital as its small letter, which is further up.
    let keeps_its_place = |next: &char| case != Case::Ascii || !next.is_ascii_uppercase();
    let next = (end.pop()?..=char::MAX).skip(1).find(keeps_its_place)?;
    end.push(next);
    Some(end)
}

//! Which resources pass a filter, as the `FROM` and `WHERE` of a statement.

use std::time::Instant;

use scim_runtime::filter::Expr;
use scim_runtime::{Error, Result};

use super::condition::Condition;
use super::render::Renderer;
use super::translate::Scope;
use crate::collection::Collection;
use crate::database::{Sql, Transaction, sql};
use crate::rows::read::{self, Needs, Stored};

pub struct Selection<'a> {
    collection: &'a Collection,
    /// Selects a `pk` for each resource that may pass; `None` if all may.
    candidates: Option<Sql>,
    condition: Sql,
}

impl<'a> Selection<'a> {
    pub fn everything(render: Renderer<'a>) -> Self {
        Self { collection: render.collection, candidates: None, condition: sql!("TRUE") }
    }

    pub async fn matching(
        db: &mut Transaction,
        render: Renderer<'a>,
        filter: &Expr,
        deadline: Option<Instant>,
    ) -> Result<Self> {
        let condition = Scope::root(render.collection).translate(filter)?;
        let indexed =
            condition.indexed().map(|(_, indexed)| indexed).filter(Condition::is_plannable);
        let mut selection = Self::everything(render);
        selection.candidates = (indexed.as_ref())
            .map(|indexed| render.candidates(indexed))
            .filter(|candidates| candidates.value_count() <= Sql::MOST_VALUES);
        if selection.candidates.is_some() && indexed.as_ref() == Some(&condition) {
            return Ok(selection);
        }
        if let Some(check) = selection.check(render, &condition) {
            // As one expression it stays a test of each row, and is not planned as many joins.
            selection.condition = sql!("(?) IS TRUE", check);
        } else {
            let passed = selection.evaluate(db, render, filter, deadline).await?;
            selection.candidates = Some(render.dialect.integers(&passed));
        }
        Ok(selection)
    }

    /// What follows `FROM`, up to the end of the `WHERE`. With `sorted`, it includes `scim_values v`.
    ///
    /// SQLite takes the tables of a `CROSS JOIN` in the order given.
    pub fn tables(&self, sorted: bool) -> Sql {
        let owned = match sorted || self.candidates.is_some() {
            true => self.collection.owns_joined_r(),
            false => self.collection.owns_r(),
        };
        let condition = sql!("? AND ?", owned, self.condition.clone());
        match self.candidates.clone() {
            Some(candidates) => sql!(
                "(?) AS c CROSS JOIN scim_resources r ? WHERE r.pk = c.pk AND ?",
                candidates,
                sql!(if sorted { "CROSS JOIN scim_values v" } else { "" }),
                condition,
            ),
            None if sorted => sql!(
                "scim_values v CROSS JOIN scim_resources r WHERE v.place >= 0 AND ?",
                condition
            ),
            None => sql!("scim_resources r WHERE ?", condition),
        }
    }

    /// `None` if it would be too much for one statement.
    fn check(&self, render: Renderer<'_>, condition: &Condition) -> Option<Sql> {
        let check = condition.is_plannable().then(|| render.condition(condition));
        let used = self.candidates.as_ref().map_or(0, Sql::value_count);
        check.filter(|check| used + check.value_count() <= Sql::MOST_VALUES)
    }

    /// Tests the candidates here, a batch at a time.
    async fn evaluate(
        &self,
        db: &mut Transaction,
        render: Renderer<'_>,
        filter: &Expr,
        deadline: Option<Instant>,
    ) -> Result<Vec<i64>> {
        const BATCH: usize = 200;
        let (mut passed, mut after) = (Vec::new(), String::new());
        while deadline.is_none_or(|deadline| Instant::now() < deadline) {
            let next =
                sql!("? AND r.id > ? ORDER BY r.id LIMIT ?", self.tables(false), after, BATCH);
            let mut rows = Stored::select(db, next).await?;
            let resources = read::resources(db, render.collection, &rows, Needs::ALL).await?;
            let passing = rows.iter().zip(resources).filter(|(_, found)| filter.holds(&**found));
            passed.extend(passing.map(|(row, _)| row.pk));
            match rows.pop() {
                Some(last) if rows.len() + 1 == BATCH => after = last.id,
                _ => return Ok(passed),
            }
        }
        Err(Error::unavailable("a very large filter took too long"))
    }
}

//! Filtering, sorting and paging in the database, with the meaning that they have in memory.

mod condition;
mod order;
mod render;
mod selection;
mod translate;

use std::time::{Duration, Instant};

use scim_runtime::Result;
use scim_runtime::filter::{Expr, Filter};
use scim_runtime::query::{Position, Query, Sort};

use self::render::Renderer;
use self::selection::Selection;
use crate::collection::Collection;
use crate::database::{Transaction, sql};
use crate::rows::counts;
use crate::rows::read::Stored;

/// A query without its Rust type.
pub struct Search<'a> {
    collection: &'a Collection,
    filter: Option<&'a Expr>,
    sort: Option<Sort>,
    after: Option<&'a Position>,
    offset: usize,
    limit: usize,
    deadline: Option<Instant>,
}

pub struct Found {
    pub rows: Vec<Stored>,
    pub total: usize,
    pub more: bool,
}

impl<'a> Search<'a> {
    pub fn new<R>(collection: &'a Collection, query: &'a Query<R>, timeout: Duration) -> Self {
        Self {
            collection,
            filter: query.filter().map(Filter::expr),
            sort: query.sort().copied(),
            after: query.after(),
            offset: if query.after().is_some() { 0 } else { query.offset() },
            limit: query.limit().unwrap_or(usize::MAX),
            deadline: Instant::now().checked_add(timeout),
        }
    }

    pub async fn run(self, db: &mut Transaction) -> Result<Found> {
        let render = Renderer { collection: self.collection, dialect: db.dialect() };
        let selection = match self.filter {
            Some(filter) => Selection::matching(db, render, filter, self.deadline).await?,
            None => Selection::everything(render),
        };
        let mut rows = self.page_and_one(db, render, &selection).await?;
        let more = rows.len() > self.limit;
        rows.truncate(self.limit);
        let saw_the_end = !more && self.after.is_none() && (self.offset == 0 || !rows.is_empty());
        let total = match self.filter {
            _ if saw_the_end => self.offset + rows.len(),
            Some(_) => db.count(sql!("SELECT count(*) FROM ?", selection.tables(false))).await?,
            None => counts::total(db, self.collection).await?,
        };
        Ok(Found { rows, total, more })
    }

    async fn page_and_one(
        &self,
        db: &mut Transaction,
        render: Renderer<'_>,
        selection: &Selection<'_>,
    ) -> Result<Vec<Stored>> {
        let (wanted, mut offset, mut rows) =
            (self.limit.saturating_add(1), self.offset, Vec::new());
        let mut stretches = order::stretches(render, self.sort, self.after).into_iter();
        while let Some(stretch) = stretches.next().filter(|_| rows.len() < wanted) {
            let all = sql!("? AND ?", selection.tables(stretch.joins_values), stretch.condition);
            let limit = wanted - rows.len();
            let page =
                sql!("? ORDER BY ? LIMIT ? OFFSET ?", all.clone(), stretch.order, limit, offset);
            rows.extend(Stored::select(db, page).await?);
            offset = match rows.is_empty() && offset > 0 && stretches.len() > 0 {
                true => offset.saturating_sub(db.count(sql!("SELECT count(*) FROM ?", all)).await?),
                false => 0,
            };
        }
        Ok(rows)
    }
}

//! Reading resources' own rows, with their child rows.

use std::collections::HashMap;

use scim_runtime::sql::{Clauses, Sql, Value};
use scim_runtime::{Error, Result};

use super::row::{ChildRow, Row};
use crate::tables::driver::Cells;
use crate::tables::plan::{Cell, Children, Counter, Entity};
use crate::tables::session::Session;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Read,
    /// Locks the row, but lets others go on referring to it.
    Update,
    Delete,
}

pub async fn find(session: &mut Session<'_>, id: &str, purpose: Purpose) -> Result<Option<Row>> {
    let Entity { source, id: key, .. } = session.entity;
    let select = source.statement(&selection(session.entity), session.tenant, key.equals(id));
    let lock = match purpose {
        Purpose::Read => String::new(),
        Purpose::Update => source.locking("NO KEY UPDATE"),
        Purpose::Delete => source.locking("UPDATE"),
    };
    Ok(fetch(session, &select.push(&lock), purpose).await?.pop())
}

/// A row that this transaction has written, although it may no longer be among those served.
pub async fn written(session: &mut Session<'_>, id: &str) -> Result<Row> {
    let Entity { source, id: key, .. } = session.entity;
    let select = format!("{} FROM {} WHERE ", selection(session.entity), source.aliased());
    let select = source.sql(&select).append(source.of_tenant(session.tenant));
    let select = select.push(" AND ").append(key.equals(id));
    let gone = || Error::internal(format!("a row that was written is not in {}", source.table));
    fetch(session, &select, Purpose::Read).await?.pop().ok_or_else(gone)
}

/// The rows that `clauses` fetch, and the number of matches on all pages.
pub async fn page(session: &mut Session<'_>, clauses: &Clauses) -> Result<(Vec<Row>, usize)> {
    let source = &session.entity.source;
    let select = source.statement(&selection(session.entity), session.tenant, clauses.selection());
    let rows = fetch(session, &select, Purpose::Read).await?;
    let count = source.statement("SELECT count(*)", session.tenant, clauses.filter());
    Ok((rows, session.db.count(&count).await?))
}

fn selection(entity: &Entity) -> String {
    let first = [entity.id.selected(), counter("r", entity.version.as_ref())];
    select(first, entity.columns.iter().map(|mapped| &mapped.cell))
}

fn counter(alias: &str, counter: Option<&Counter>) -> String {
    let column = counter.map_or("NULL".into(), |counter| format!("{alias}.{}", counter.column));
    format!("CAST({column} AS BIGINT)")
}

fn select<'a>(first: impl Into<Vec<String>>, cells: impl Iterator<Item = &'a Cell>) -> String {
    let mut all = first.into();
    all.extend(cells.map(Cell::selected));
    format!("SELECT {}", all.join(", "))
}

/// Takes the first `N` values off a row.
pub fn split<const N: usize>(mut cells: Cells) -> ([Option<Value>; N], Cells) {
    let rest = cells.split_off(N.min(cells.len()));
    let mut first = cells.into_iter();
    (std::array::from_fn(|_| first.next().flatten()), rest)
}

async fn fetch(session: &mut Session<'_>, select: &Sql, purpose: Purpose) -> Result<Vec<Row>> {
    let (entity, mut rows) = (session.entity, Vec::new());
    for cells in session.db.rows(select).await? {
        let ([id, counter], cells) = split(cells);
        rows.push(Row { id: entity.id.text(id)?, counter, cells, ..Row::default() });
    }
    if !rows.is_empty() {
        for children in &entity.children {
            attach(session, children, &mut rows, purpose).await?;
        }
    }
    Ok(rows)
}

async fn attach(
    session: &mut Session<'_>,
    children: &Children,
    rows: &mut [Row],
    purpose: Purpose,
) -> Result<()> {
    let Children { source, owner, handle, position, order, .. } = children;
    let first = [owner.selected(), handle.clone(), counter("c", position.as_ref())];
    let ids: Vec<_> = rows.iter().map(|row| row.id.as_str()).collect();
    let lock = if purpose == Purpose::Read { String::new() } else { source.locking("UPDATE") };
    let select = select(first, children.cells.iter());
    let select = source.statement(&select, session.tenant, owner.among(&ids));
    let mut by_owner = HashMap::<_, Vec<_>>::new();
    for cells in session.db.rows(&select.push(&format!(" ORDER BY {order}{lock}"))).await? {
        let ([id, handle, position], cells) = split(cells);
        let position =
            if let Some(Value::Integer(number)) = position { Some(number) } else { None };
        // A row with nothing to show is no element, and so no write touches it.
        if cells.iter().any(Option::is_some) {
            let row = ChildRow { handle: owner.text(handle)?, position, cells };
            by_owner.entry(owner.text(id)?).or_default().push(row);
        }
    }
    rows.iter_mut().for_each(|row| row.children.push(by_owner.remove(&row.id).unwrap_or_default()));
    Ok(())
}

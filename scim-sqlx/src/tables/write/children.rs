//! Bringing a child table in line with a list, by as few changes as will do.

use std::collections::{HashMap, VecDeque};

use scim_runtime::store::unique_key;
use scim_runtime::{Error, Result, Scalar};

use super::wanted::Values;
use crate::tables::plan::{Assignment, Cell, Children};
use crate::tables::read::ChildRow;
use crate::tables::session::Session;

/// Keeps a statement within SQLite's limit on values.
const BATCH: usize = 200;

/// The rows of one resource, and what they stand for.
pub struct Stored<'a> {
    pub id: &'a str,
    pub rows: &'a [ChildRow],
    pub values: &'a [Values],
}

/// Returns whether it wrote anything.
pub async fn write(
    session: &mut Session<'_>,
    children: &Children,
    stored: Stored<'_>,
    wanted: &[Values],
) -> Result<bool> {
    let (source, tenant) = (&children.source, session.tenant);
    let origins = pair(children, stored.values, wanted);
    let one = |row: &ChildRow| {
        let own = children.owner.equals(stored.id);
        own.push(&format!(" AND {} = ", children.handle)).bind(&row.handle)
    };
    let mut is_kept = vec![false; stored.rows.len()];
    origins.iter().flatten().for_each(|origin| is_kept[*origin] = true);
    let gone = stored.rows.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept);
    let delete = |(row, _)| source.statement("DELETE", tenant, one(row)).push(" RETURNING TRUE");
    let mut changes: Vec<_> = gone.map(delete).collect();
    // New positions lie above all the old ones, so that none collides in a unique index.
    let in_order = origins.iter().map(|origin| origin.unwrap_or(usize::MAX)).is_sorted();
    let mut positions =
        stored.rows.iter().filter_map(|row| row.position).max().map_or(0, |it| it + 1)..;
    let mut position = || {
        let column = children.position.as_ref()?.column.clone();
        Some((column, source.sql("").bind(positions.next()?)))
    };
    let (mut promotions, mut new_rows) = (Vec::new(), Vec::new());
    for (values, origin) in wanted.iter().zip(origins) {
        let Some(origin) = origin else {
            let mut row = new_row(children, values)?;
            row.extend(position());
            new_rows.push(row);
            continue;
        };
        let (mut set, mut promotes) = (Vec::new(), false);
        for ((cell, value), old) in children.cells.iter().zip(values).zip(&stored.values[origin]) {
            if value != old && !cell.spec.computed {
                set.extend(value.as_ref().map_or_else(|| reset(cell), |value| cell.write(value))?);
                promotes |= *value == Some(Scalar::Boolean(true));
            }
        }
        set.extend((!in_order).then(&mut position).flatten());
        // The former primary steps down first, in case an index allows only one.
        let queue = if promotes { &mut promotions } else { &mut changes };
        queue.extend(
            (!set.is_empty()).then(|| source.update(&set, tenant, one(&stored.rows[origin]))),
        );
    }
    changes.append(&mut promotions);
    for change in &changes {
        if session.db.write(change, &source.blame).await?.is_empty() {
            return Err(Error::internal(format!("a locked row of {} was not found", source.table)));
        }
    }
    let wrote = !changes.is_empty() || !new_rows.is_empty();
    insert(session, children, stored.id, new_rows).await.map(|()| wrote)
}

/// For each wanted element, the stored one that it continues: its equal, or else one with its
/// `value`. A new `value` is a new row, which must not inherit such a thing as `verified`.
fn pair(children: &Children, stored: &[Values], wanted: &[Values]) -> Vec<Option<usize>> {
    let has = |name| children.cells.iter().position(|cell| cell.path.leaf().name() == name);
    let everything: Vec<_> = (0..children.cells.len()).collect();
    let value_and_type: Vec<_> = has("value").into_iter().chain(has("type")).collect();
    let passes =
        [Some(everything), has("value").map(|_| value_and_type), has("value").map(|it| vec![it])];
    let (mut origins, mut is_free) = (vec![None; wanted.len()], vec![true; stored.len()]);
    for columns in passes.into_iter().flatten() {
        let key = |values: &Values| -> Vec<_> {
            let part =
                |at: &usize| Some(unique_key(values[*at].as_ref()?, &children.cells[*at].path));
            columns.iter().map(part).collect()
        };
        let mut free = HashMap::<_, VecDeque<_>>::new();
        for (index, values) in stored.iter().enumerate().filter(|(index, _)| is_free[*index]) {
            free.entry(key(values)).or_default().push_back(index);
        }
        for (origin, values) in origins.iter_mut().zip(wanted).filter(|(it, _)| it.is_none()) {
            *origin = free.get_mut(&key(values)).and_then(VecDeque::pop_front);
            origin.iter().for_each(|index| is_free[*index] = false);
        }
    }
    origins
}

/// What an unassigned part becomes: as in a new row, so that sending an element again is no error.
fn reset(cell: &Cell) -> Result<Vec<Assignment>> {
    match (&cell.default, cell.clear()) {
        (_, Some(cleared)) => Ok(cleared),
        (Some(default), _) => Ok(cell.set_to(&format!("({default})"))),
        _ if cell.is_boolean() => cell.write(&Scalar::Boolean(false)),
        _ => Err(cell.refusal("must have a value")),
    }
}

fn new_row(children: &Children, values: &Values) -> Result<Vec<Assignment>> {
    let mut row = Vec::new();
    for (cell, value) in children.cells.iter().zip(values).filter(|(cell, _)| !cell.spec.computed) {
        row.extend(value.as_ref().map_or_else(|| reset(cell), |value| cell.write(value))?);
    }
    Ok(row)
}

async fn insert(
    session: &mut Session<'_>,
    Children { source, owner, .. }: &Children,
    id: &str,
    mut rows: Vec<Vec<Assignment>>,
) -> Result<()> {
    for batch in rows.chunks_mut(BATCH) {
        let mut given = source.given(session.tenant)?;
        given.push(owner.assign(id)?);
        batch.iter_mut().for_each(|row| row.extend_from_slice(&given));
        session.db.write(&source.insert(batch), &source.blame).await?;
    }
    Ok(())
}

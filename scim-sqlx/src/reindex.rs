//! Indexing the resources that another version of a struct wrote.
//!
//! Reindexing only adds to a resource's rows, so two versions that run side by side never undo
//! each other's work. What no one needs any more goes with the resource's next write.

use std::collections::HashSet;
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use scim_runtime::{Error, Result};

use crate::collection::Collection;
use crate::database::{Access, Database, Sql, Transaction, sql};
use crate::format::{Entries, Layout};
use crate::rows::claims::Claims;
use crate::rows::read::{self, Needs, Stored};
use crate::rows::values::Values;

/// How many resources one transaction indexes, and so keeps from other writers.
const BATCH: usize = 200;

/// A stored layout that lacks something, and that some resources still have.
struct Outdated {
    id: i64,
    entries: Entries,
}

/// Begins a transaction in which the indexes can be trusted, indexing first if that is needed.
/// With a `limit` it answers 503 after that long, and the next caller goes on from there.
pub async fn begin_indexed(
    database: &Database,
    layout: &Arc<Layout>,
    access: Access,
    limit: Option<Duration>,
) -> Result<Transaction> {
    let start = Instant::now();
    let mut db = database.begin(access).await?;
    let (is_recorded, outdated) = survey(&mut db, layout).await?;
    if is_recorded && outdated.is_empty() {
        return Ok(db);
    }
    drop(db);
    if !is_recorded {
        let mut db = database.begin(Access::Write).await?;
        record_layout(&mut db, layout, &layout.entries).await?;
        db.commit().await?;
    }
    for outdated in &outdated {
        tracing::info!(resource_type = layout.name(), "indexing resources for a changed struct");
        loop {
            match index_batch(database, layout, outdated).await {
                Ok(indexed) if indexed < BATCH => break,
                Err(error) if !error.is_version_conflict() => return Err(error),
                _ if limit.is_some_and(|limit| start.elapsed() > limit) => {
                    return Err(Error::unavailable(format!("still indexing {}", layout.name())));
                }
                _ => {}
            }
        }
    }
    database.begin(access).await
}

/// Makes sure that `scim_layouts` has these entries, and returns their id.
pub async fn record_layout(db: &mut Transaction, of: &Layout, entries: &Entries) -> Result<i64> {
    let id = entries.id(of.name());
    let insert = sql!(
        "INSERT INTO scim_layouts (id, type, is_group, entries) VALUES (?, ?, ?, ?) \
         ON CONFLICT DO NOTHING",
        id,
        of.name(),
        of.members.is_some(),
        entries.text(),
    );
    db.run(insert).await.map(|()| id)
}

/// Whether `layout` itself is recorded, and which layouts in use do not serve it.
async fn survey(db: &mut Transaction, layout: &Layout) -> Result<(bool, Vec<Outdated>)> {
    // `min` makes either database take one step down the index, whatever its statistics say.
    let stored: Vec<(i64, Option<i64>)> = db
        .rows(sql!(
            "SELECT l.id, (SELECT min(layout) FROM scim_resources WHERE layout >= l.id) \
             FROM scim_layouts l WHERE l.type = ?",
            layout.name(),
        ))
        .await?;
    let served_by = || layout.served_by.lock().unwrap_or_else(PoisonError::into_inner);
    let mut outdated = Vec::new();
    for &(id, next_in_use) in &stored {
        if id == layout.id || next_in_use != Some(id) || served_by().contains(&id) {
            continue;
        }
        let text = db.scalar::<String>(sql!("SELECT entries FROM scim_layouts WHERE id = ?", id));
        let entries = Entries::parse(&text.await?.unwrap_or_default());
        if layout.is_served_by(&entries) {
            served_by().insert(id);
        } else {
            outdated.push(Outdated { id, entries });
        }
    }
    Ok((stored.iter().any(|(id, _)| *id == layout.id), outdated))
}

async fn index_batch(database: &Database, layout: &Arc<Layout>, from: &Outdated) -> Result<usize> {
    let mut db = database.begin(Access::Write).await?;
    let batch: Vec<(i64, String)> = db
        .rows(sql!(
            "SELECT pk, tenant FROM scim_resources r WHERE layout BETWEEN ? AND ? \
             ORDER BY layout, pk LIMIT ? ?",
            from.id,
            from.id,
            BATCH,
            db.dialect().locking(),
        ))
        .await?;
    let both = record_layout(&mut db, layout, &from.entries.and(&layout.entries)).await?;
    for (pk, tenant) in &batch {
        let collection = Collection { layout: Arc::clone(layout), tenant: tenant.clone() };
        index(&mut db, &collection, *pk).await?;
    }
    db.run_in_batches(batch.iter().map(|(pk, _)| Sql::from(*pk)).collect(), |done| {
        sql!("UPDATE scim_resources SET layout = ? WHERE pk IN (?)", both, done)
    })
    .await?;
    db.commit().await.map(|()| batch.len())
}

async fn index(db: &mut Transaction, collection: &Collection, pk: i64) -> Result<()> {
    let layout = &collection.layout;
    let rows = Stored::select(db, sql!("scim_resources r WHERE r.pk = ?", pk)).await?;
    // One resource that no longer fits must not stop the others from being served.
    if let Some(Err(error)) = rows.first().map(|row| row.parse(layout)) {
        tracing::error!(?error, "a resource cannot be indexed");
        return Ok(());
    }
    let needs = Needs { members: layout.has_unique_members(), groups: false };
    for (row, resource) in rows.iter().zip(read::resources(db, collection, &rows, needs).await?) {
        let own: HashSet<i64> = layout.indexed().map(|path| collection.attribute(path)).collect();
        Values::of(collection, &*resource).update(db, pk, Some(&own)).await?;
        for attribute in Claims::of(collection, &*resource).adopt(db, pk).await? {
            tracing::warn!(
                resource_type = layout.name(),
                tenant = collection.tenant,
                id = row.id,
                %attribute,
                "another resource has the same value of an attribute that is now unique"
            );
        }
    }
    Ok(())
}

//! `scim_counts`: how many resources a collection has, so that a list need not count them.

use scim_runtime::Result;

use crate::collection::Collection;
use crate::database::{Transaction, sql};

/// Writers of neighbouring resources update different rows.
const SHARDS: i64 = 16;

/// Must be a transaction's last statement: then the row is locked only for the commit, and
/// whoever holds it waits for nothing else.
pub async fn add(db: &mut Transaction, collection: &Collection, pk: i64, by: i64) -> Result<()> {
    db.run(sql!(
        "INSERT INTO scim_counts (tenant, type, shard, total) VALUES (?, ?, ?, ?) \
         ON CONFLICT (tenant, type, shard) DO UPDATE SET total = scim_counts.total + excluded.total",
        &*collection.tenant,
        collection.layout.name(),
        pk % SHARDS,
        by,
    ))
    .await
}

pub async fn total(db: &mut Transaction, collection: &Collection) -> Result<usize> {
    db.count(sql!(
        "SELECT CAST(coalesce(sum(total), 0) AS BIGINT) FROM scim_counts r WHERE ?",
        collection.owns_r(),
    ))
    .await
}

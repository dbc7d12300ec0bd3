//! Uniqueness as SCIM compares it, whatever indexes the table has.

use std::collections::{BTreeSet, HashSet};
use std::sync::PoisonError;

use scim_runtime::schema::AttributePath;
use scim_runtime::sql::Dialect;
use scim_runtime::store::unique_key;
use scim_runtime::{Error, Result, Scalar};
use sha2::{Digest, Sha256};

use super::wanted::Wanted;
use crate::tables::plan::{Entity, joined};
use crate::tables::session::Session;

/// Refuses a new value that another resource has. `stored` is the id and the present values.
pub async fn check(
    session: &mut Session<'_>,
    stored: Option<(&str, &Wanted)>,
    wanted: &Wanted,
) -> Result<()> {
    let entity @ Entity { source, .. } = session.entity;
    let unique = session.plan.unique.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let new_values = |path: AttributePath| {
        let old = stored.map(|(_, old)| old.values_at(entity, path)).unwrap_or_default();
        let mut seen: HashSet<_> = old.into_iter().map(|value| unique_key(value, &path)).collect();
        let values = wanted.values_at(entity, path).into_iter();
        (path, values.filter(|value| seen.insert(unique_key(value, &path))).cloned().collect())
    };
    let claims: Vec<(_, Vec<_>)> = unique.into_iter().map(new_values).collect();
    take_turn(session, &claims).await?;
    for (path, values) in &claims {
        for values in values.chunks(1000) {
            // What cannot be searched is left to the database's own constraints.
            let Ok(mut taken) = session.plan.layout.has_any(*path, values) else { continue };
            if let Some((id, _)) = stored {
                taken = taken.push(" AND NOT ").append(entity.id.equals(id));
            }
            let rival = source.statement("SELECT TRUE", session.tenant, taken).push(" LIMIT 1");
            if !session.db.rows(&rival).await?.is_empty() {
                return Err(Error::uniqueness(path));
            }
        }
    }
    Ok(())
}

/// Makes writers of one value wait for each other, which on SQLite all writers do.
async fn take_turn(
    session: &mut Session<'_>,
    claims: &[(AttributePath, Vec<Scalar<'static>>)],
) -> Result<()> {
    let source = &session.entity.source;
    // At most 256 locks for a table, since PostgreSQL has room for only so many.
    let lock = |path: &AttributePath, value| {
        let table = *Sha256::digest(&source.table).first_chunk().unwrap_or(&[0; 8]);
        i64::from_le_bytes(table) ^ i64::from(Sha256::digest(unique_key(value, path))[0])
    };
    let locks: BTreeSet<_> =
        claims.iter().flat_map(|(path, values)| values.iter().map(|it| lock(path, it))).collect();
    if source.dialect != Dialect::Postgres || locks.is_empty() {
        return Ok(());
    }
    let calls =
        locks.into_iter().map(|key| source.sql("pg_advisory_xact_lock(").bind(key).push(")"));
    let select = source.sql("SELECT ").append(joined(source.dialect, calls, ", "));
    session.db.rows(&select).await.map(drop)
}

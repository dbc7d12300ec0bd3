//! `scim_claims`: a row for each unique value, whose primary key lets only one resource have it.

use std::collections::BTreeMap;

use scim_runtime::__private::Fields;
use scim_runtime::schema::AttributePath;
use scim_runtime::store::unique_keys;
use scim_runtime::{Error, Result};

use crate::collection::Collection;
use crate::database::{Sql, Transaction, sql};

const TABLE: &str = "scim_claims (digest, duplicate, resource)";

/// By digest, so that all writers take their locks in the same order.
pub struct Claims(BTreeMap<Vec<u8>, AttributePath>);

impl Claims {
    pub fn of(collection: &Collection, resource: &dyn Fields) -> Self {
        let claim = |(path, key): (_, String)| (collection.claim(path, key.as_bytes()), path);
        Self(unique_keys(resource, &collection.layout.unique).map(claim).collect())
    }

    /// Claims the values for a resource, or answers 409.
    pub async fn insert(self, db: &mut Transaction, pk: i64) -> Result<()> {
        let taken = self.take(db, pk).await?;
        taken.0.values().next().map_or(Ok(()), |path| Err(Error::uniqueness(path)))
    }

    /// Like [`insert`](Self::insert), and gives up the resource's other values.
    pub async fn update(mut self, db: &mut Transaction, pk: i64) -> Result<()> {
        let given_up = self.without_held(db, pk).await?;
        // Taking first keeps two resources that swap their values from waiting for each other.
        self.insert(db, pk).await?;
        db.run_in_batches(given_up, |digests| {
            sql!("DELETE FROM scim_claims WHERE resource = ? AND digest IN (?)", pk, digests)
        })
        .await
    }

    /// Claims values that the resource had before they became unique. It keeps even those that
    /// another resource has too, and these are returned.
    pub async fn adopt(mut self, db: &mut Transaction, pk: i64) -> Result<Vec<AttributePath>> {
        self.without_held(db, pk).await?;
        let shared = self.take(db, pk).await?;
        let rows = shared.0.keys().map(|digest| sql!("(?, ?, ?)", &digest[..], pk, pk));
        db.insert(TABLE, rows.collect()).await?;
        Ok(shared.0.into_values().collect())
    }

    /// Drops the values that the resource holds already. Returns the others that it holds.
    async fn without_held(&mut self, db: &mut Transaction, pk: i64) -> Result<Vec<Sql>> {
        let held: Vec<Vec<u8>> =
            db.column(sql!("SELECT digest FROM scim_claims WHERE resource = ?", pk)).await?;
        Ok(held.into_iter().filter(|held| self.0.remove(held).is_none()).map(Sql::from).collect())
    }

    /// Claims the values that are free, and returns the others.
    async fn take(mut self, db: &mut Transaction, pk: i64) -> Result<Self> {
        let digests = self.0.keys().map(|digest| sql!("(?)", &digest[..])).collect();
        // The primary key settles a race. The subquery finds a duplicate that outlived its rival.
        let won: Vec<(Vec<u8>,)> = db
            .in_batches(digests, |digests| {
                sql!(
                    "INSERT INTO ? SELECT wanted.column1, 0, ? FROM (VALUES ?) AS wanted \
                     WHERE (SELECT count(*) FROM scim_claims WHERE digest = wanted.column1) = 0 \
                     ON CONFLICT DO NOTHING RETURNING digest",
                    sql!(TABLE),
                    pk,
                    digests,
                )
            })
            .await?;
        won.iter().for_each(|(digest,)| _ = self.0.remove(digest));
        Ok(self)
    }
}

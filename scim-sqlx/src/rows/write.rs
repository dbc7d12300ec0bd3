//! Writing a resource to all its tables, within the caller's transaction.

use scim_runtime::__private::{Fields, normalize};
use scim_runtime::{DateTime, Error, Result};

use super::claims::Claims;
use super::counts;
use super::members::{self, Roster};
use super::read::Stored;
use super::values::{Values, check_finite};
use crate::collection::Collection;
use crate::database::{Sql, Transaction, sql};
use crate::format::{Layout, body, key};
use crate::reindex::record_layout;

/// Stores a new resource, and gives it its `id` and `meta`.
pub async fn insert(
    db: &mut Transaction,
    collection: &Collection,
    id: &str,
    resource: &mut dyn Fields,
) -> Result<()> {
    let layout = &collection.layout;
    let (body, now) = (encode(collection, resource, None)?.text, key::instant(DateTime::now()));
    let inserted = sql!(
        "INSERT INTO scim_resources \
         (tenant, type, id, version, created, modified, layout, group_name, group_name_key, body) \
         VALUES (?, ?, ?, 1, ?, ?, ?, ?, ?) ON CONFLICT (tenant, type, id) DO NOTHING RETURNING pk",
        &*collection.tenant,
        layout.name(),
        id,
        &now[..],
        &now[..],
        layout.id,
        group_name(layout, resource),
        &*body,
    );
    let pk = db.scalar(inserted).await?.ok_or_else(|| Error::uniqueness("id"))?;
    let stored =
        Stored { pk, id: id.into(), version: 1, created: now.clone(), modified: now, body };
    stored.stamp(layout, resource);
    Claims::of(collection, resource).insert(db, pk).await?;
    Values::of(collection, resource).insert(db, pk).await?;
    if let Some(access) = layout.members {
        Roster::default().change_to(db, pk, access.get(resource)).await?;
    }
    counts::add(db, collection, pk, 1).await
}

/// Stores the next version of a locked row. The members of `resource` take the place of those in
/// `roster`, or else of all.
pub async fn update(
    db: &mut Transaction,
    collection: &Collection,
    mut stored: Stored,
    resource: &mut dyn Fields,
    roster: Option<&Roster>,
) -> Result<()> {
    let (layout, pk) = (&collection.layout, stored.pk);
    let body = encode(collection, resource, Some(&stored.body))?;
    let layout_id = match body.has_foreign_fields {
        true => record_layout(db, layout, &layout.entries.with_foreign_fields()).await?,
        false => layout.id,
    };
    (stored.version, stored.modified) = (stored.version + 1, key::instant(DateTime::now()));
    stored.stamp(layout, resource);
    db.run(sql!(
        "UPDATE scim_resources SET (version, modified, layout, group_name, group_name_key, body) \
         = (?, ?, ?, ?, ?) WHERE pk = ?",
        stored.version,
        stored.modified,
        layout_id,
        group_name(layout, resource),
        body.text,
        pk,
    ))
    .await?;
    Claims::of(collection, resource).update(db, pk).await?;
    Values::of(collection, resource).update(db, pk, None).await?;
    match (layout.members.map(|access| access.get(resource)), roster) {
        (Some(members), Some(roster)) => roster.change_to(db, pk, members).await,
        (Some(members), None) => Roster::whole(db, pk).await?.change_to(db, pk, members).await,
        (None, _) => Ok(()),
    }
}

/// Deletes a locked row with all that belongs to it.
pub async fn delete(db: &mut Transaction, collection: &Collection, stored: &Stored) -> Result<()> {
    db.run(sql!("DELETE FROM scim_resources WHERE pk = ?", stored.pk)).await?;
    for table in ["scim_members", "scim_values", "scim_claims"] {
        db.run(sql!("DELETE FROM ? WHERE resource = ?", sql!(table), stored.pk)).await?;
    }
    members::leave_groups(db, &collection.tenant, &stored.id).await?;
    counts::add(db, collection, stored.pk, -1).await
}

fn encode(
    collection: &Collection,
    resource: &mut dyn Fields,
    earlier: Option<&str>,
) -> Result<body::Body> {
    check_finite(collection, resource)?;
    // The members are not part of the body, and may be many.
    let mut aside = Vec::new();
    let mut swap_members = |group: &mut dyn Fields| {
        if let Some(members) = collection.layout.members.and_then(|access| access.get_mut(group)) {
            std::mem::swap(members, &mut aside);
        }
    };
    swap_members(resource);
    let body = body::write(&collection.layout, resource, earlier);
    swap_members(resource);
    body
}

/// The name that the `groups` of its members show, and that name's key.
fn group_name(layout: &Layout, resource: &dyn Fields) -> Sql {
    let name = layout.members.and_then(|access| access.display_name(resource));
    let folded = name.as_deref().map(|name| normalize(name).as_bytes().to_vec());
    sql!("?, ?", name.map(String::into_bytes), folded)
}

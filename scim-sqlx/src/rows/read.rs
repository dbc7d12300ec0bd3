//! Making resources out of their rows.

use std::collections::HashMap;

use scim_runtime::__private::Fields;
use scim_runtime::model::Meta;
use scim_runtime::service::Context;
use scim_runtime::store::{set_groups, version_tag};
use scim_runtime::{Error, Result};

use super::members;
use crate::collection::Collection;
use crate::database::{Sql, Transaction, sql};
use crate::format::{Layout, Resource, key};

/// A row of `scim_resources`.
pub struct Stored {
    pub pk: i64,
    pub id: String,
    pub version: i64,
    pub created: Vec<u8>,
    pub modified: Vec<u8>,
    pub body: String,
}

/// Which of the attributes in other rows to read.
#[derive(Clone, Copy)]
pub struct Needs {
    pub members: bool,
    pub groups: bool,
}

impl Needs {
    pub const ALL: Self = Self { members: true, groups: true };

    pub fn of(context: &Context, layout: &Layout) -> Self {
        Self {
            members: layout.members.is_some_and(|members| context.needs(members.path())),
            groups: layout.groups.is_some_and(|groups| context.needs(groups)),
        }
    }
}

impl Stored {
    /// `rest` follows `FROM`, and calls the table `r`.
    pub async fn select(db: &mut Transaction, rest: Sql) -> Result<Vec<Self>> {
        let all = sql!("SELECT r.pk, r.id, r.version, r.created, r.modified, r.body FROM ?", rest);
        let stored = |(pk, id, version, created, modified, body)| Self {
            pk,
            id,
            version,
            created,
            modified,
            body,
        };
        Ok(db.rows(all).await?.into_iter().map(stored).collect())
    }

    pub async fn find(db: &mut Transaction, within: &Collection, id: &str) -> Result<Option<Self>> {
        Ok(Self::select(db, by_id(within, id)).await?.pop())
    }

    /// The row, which no one else can now change, if it has the `expected` version.
    pub async fn lock(
        db: &mut Transaction,
        within: &Collection,
        id: &str,
        expected: Option<&str>,
    ) -> Result<Self> {
        let locked = sql!("? ?", by_id(within, id), db.dialect().locking());
        let stored = Self::select(db, locked).await?.pop().ok_or_else(|| Error::not_found(id))?;
        match expected {
            Some(expected) if expected != stored.tag() => Err(Error::version_conflict()),
            _ => Ok(stored),
        }
    }

    pub fn tag(&self) -> String {
        version_tag(self.version.unsigned_abs())
    }

    /// The resource, without `members` and `groups`.
    pub fn parse(&self, layout: &Layout) -> Result<Resource> {
        let mut resource = (layout.read)(&self.body).map_err(|fault| {
            let (name, id) = (layout.name(), &self.id);
            Error::internal(format!("the stored {name} {id} does not fit its struct: {fault}"))
        })?;
        self.stamp(layout, &mut *resource);
        Ok(resource)
    }

    /// Sets `id` and `meta`.
    pub fn stamp(&self, layout: &Layout, resource: &mut dyn Fields) {
        layout.descriptor.set_id(resource, &self.id);
        layout.descriptor.edit_meta(resource, |meta| {
            *meta = Meta {
                resource_type: Some(layout.name().to_owned()),
                created: key::to_instant(&self.created),
                last_modified: key::to_instant(&self.modified),
                location: None,
                version: Some(self.tag()),
            }
        });
    }
}

fn by_id(within: &Collection, id: &str) -> Sql {
    sql!("scim_resources r WHERE ? AND r.id = ?", within.owns_r(), key::name(id))
}

pub async fn resources(
    db: &mut Transaction,
    collection: &Collection,
    rows: &[Stored],
    needs: Needs,
) -> Result<Vec<Resource>> {
    let layout = &collection.layout;
    let mut resources = rows.iter().map(|row| row.parse(layout)).collect::<Result<Vec<_>>>()?;
    if let Some(access) = layout.members.filter(|_| needs.members) {
        let found: Vec<(i64, String)> = db
            .in_batches(rows.iter().map(|row| row.pk.into()).collect(), |groups| {
                sql!(
                    "SELECT resource, body FROM scim_members WHERE resource IN (?) \
                     ORDER BY resource, place",
                    groups,
                )
            })
            .await?;
        let lists = resources.iter_mut().map(|group| access.get_mut(&mut **group));
        let mut lists: HashMap<i64, _> = rows.iter().map(|row| row.pk).zip(lists).collect();
        for (group, body) in found {
            if let Some(Some(list)) = lists.get_mut(&group) {
                list.push(members::parse(&body)?);
            }
        }
    }
    if needs.groups {
        derive_groups(db, collection, &mut resources).await?;
    }
    Ok(resources)
}

/// Sets the `groups` of each user.
pub async fn derive_groups(
    db: &mut Transaction,
    collection: &Collection,
    users: &mut [Resource],
) -> Result<()> {
    if collection.layout.groups.is_none() {
        return Ok(());
    }
    let descriptor = collection.layout.descriptor;
    let id_of = |user: &Resource| descriptor.id_of(&**user).unwrap_or_default().to_owned();
    let found: Vec<(String, String, Option<Vec<u8>>)> = db
        .in_batches(users.iter().map(|user| id_of(user).into()).collect(), |ids| {
            sql!(
                "SELECT m.target, g.id, g.group_name FROM scim_members m CROSS JOIN scim_resources g \
                 WHERE m.target IN (?) AND g.pk = m.resource + 0 \
                 AND coalesce(g.tenant = ?, FALSE)",
                ids,
                &*collection.tenant,
            )
        })
        .await?;
    let mut groups_of: HashMap<String, Vec<_>> = HashMap::new();
    for (user, group, name) in found {
        let name = name.and_then(|name| String::from_utf8(name).ok());
        groups_of.entry(user).or_default().push((group, name));
    }
    for user in users {
        let mut groups = groups_of.remove(&id_of(user)).unwrap_or_default();
        groups.sort_unstable();
        set_groups(&mut **user, descriptor, groups);
    }
    Ok(())
}

//! One tenant's tables, kept consistent with each other.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::table::Table;
use crate::error::{Error, Result};
use crate::model::Member;
use crate::resource::ScimResource;
use crate::service::Registration;
use crate::store::{Members, set_groups, stamp, version_tag};
use crate::value::Fields;
use crate::value::text::{equal, normalize};

#[derive(Default)]
pub(super) struct Tenant {
    tables: HashMap<&'static str, Table>,
    /// For each member's normalized `value`, the id and the type of its groups.
    groups_of: HashMap<String, BTreeSet<(String, &'static str)>>,
}

impl Tenant {
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.get(name)
    }

    /// The members of a stored group. The caller keeps the memberships in step.
    pub fn members_mut(
        &mut self,
        name: &str,
        id: &str,
        access: Members,
    ) -> Result<&mut Vec<Member>> {
        let group = self.tables.get_mut(name).and_then(|table| table.row_mut(id));
        group.and_then(|group| access.get_mut(group)).ok_or_else(|| Error::not_found(id))
    }

    pub fn open(&mut self, name: &'static str, registration: impl FnOnce() -> Registration) {
        self.tables.entry(name).or_insert_with(|| Table::new(&registration()));
    }

    pub fn reindex(&mut self, registration: &Registration) {
        self.tables.values_mut().for_each(|table| table.reindex(registration));
    }

    pub fn get<R: ScimResource>(&self, id: &str) -> Result<Option<&R>> {
        self.table(R::NAME).map_or(Ok(None), |table| table.get(id))
    }

    pub fn insert<R: ScimResource>(&mut self, id: &str, resource: R) -> Result<&R> {
        if self.get::<R>(id)?.is_some() {
            return Err(Error::uniqueness("id"));
        }
        self.put(id, resource, 1)
    }

    pub fn replace<R: ScimResource>(
        &mut self,
        id: &str,
        mut resource: R,
        expected: Option<&str>,
    ) -> Result<&R> {
        let version = self.current_version(R::NAME, id, expected)?;
        let created = self.get::<R>(id)?.and_then(|stored| stored.meta()?.created);
        R::describe().edit_meta(&mut resource, |meta| meta.created = created);
        self.put(id, resource, version + 1)
    }

    pub fn delete(&mut self, name: &'static str, id: &str, expected: Option<&str>) -> Result<()> {
        self.current_version(name, id, expected)?;
        let earlier = self.tables.get_mut(name).and_then(|table| table.remove(id));
        self.follow_members(name, id, earlier.as_deref());
        for (group_id, group_type) in self.groups_of.remove(&*normalize(id)).unwrap_or_default() {
            let Some(table) = self.tables.get_mut(group_type) else { continue };
            let (Ok(version), Some(members)) =
                (table.version(&group_id), Members::of(table.descriptor))
            else {
                continue;
            };
            let Some(mut group) = table.remove(&group_id) else { continue };
            if let Some(members) = members.get_mut(&mut *group) {
                members.retain(|member| {
                    !member.value.as_ref().is_some_and(|value| equal(value, id, false))
                });
            }
            stamp(&mut *group, table.descriptor, version + 1);
            table.put(&group_id, group);
        }
        Ok(())
    }

    pub fn current_version(&self, name: &str, id: &str, expected: Option<&str>) -> Result<u64> {
        let version = self.table(name).ok_or_else(|| Error::not_found(id))?.version(id)?;
        if expected.is_some_and(|expected| expected != version_tag(version)) {
            return Err(Error::version_conflict());
        }
        Ok(version)
    }

    fn put<R: ScimResource>(&mut self, id: &str, mut resource: R, version: u64) -> Result<&R> {
        let table = self.tables.get_mut(R::NAME).ok_or_else(|| Error::not_found(id))?;
        R::describe().set_id(&mut resource, id);
        stamp(&mut resource, R::describe(), version);
        table.check_unique(id, &resource)?;
        let earlier = table.put(id, Box::new(resource));
        self.follow_members(R::NAME, id, earlier.as_deref());
        self.derive_groups(id);
        self.get(id)?.ok_or_else(|| Error::not_found(id))
    }

    /// Brings the members' `groups` in line with a group that was `earlier` and has been written or deleted.
    fn follow_members(&mut self, name: &'static str, id: &str, earlier: Option<&dyn Fields>) {
        let Some((table, members)) =
            self.table(name).and_then(|table| Some((table, Members::of(table.descriptor)?)))
        else {
            return;
        };
        let (before, now) = (earlier, table.row(id));
        let renamed = before.map(|group| members.display_name(group))
            != now.map(|group| members.display_name(group));
        let (mut before, mut now) =
            (before.map_or(&[][..], |g| members.get(g)), now.map_or(&[][..], |g| members.get(g)));
        if !renamed {
            (before, now) = differing(before, now);
        }
        let values = |members: &[Member]| -> HashSet<String> {
            members.iter().filter_map(|m| Some(normalize(m.value.as_ref()?).into_owned())).collect()
        };
        let (before, now) = (values(before), values(now));
        let group = (id.to_owned(), name);
        for left in before.difference(&now) {
            if self
                .groups_of
                .get_mut(left)
                .is_some_and(|groups| groups.remove(&group) && groups.is_empty())
            {
                self.groups_of.remove(left);
            }
            self.derive_groups(left);
        }
        for present in now.iter().filter(|value| renamed || !before.contains(*value)) {
            self.groups_of.entry(present.clone()).or_default().insert(group.clone());
            self.derive_groups(present);
        }
    }

    fn derive_groups(&mut self, id: &str) {
        let named = |(group_id, group_type): &(String, &str)| {
            let table = self.table(group_type)?;
            Some((
                group_id.clone(),
                Members::of(table.descriptor)?.display_name(table.row(group_id)?),
            ))
        };
        let groups: Vec<_> =
            self.groups_of.get(id).into_iter().flatten().filter_map(named).collect();
        for table in self.tables.values_mut() {
            let descriptor = table.descriptor;
            if let Some(row) = table.row_mut(id) {
                set_groups(row, descriptor, groups.iter().cloned());
            }
        }
    }
}

/// The two lists without what they start and end with alike.
fn differing<'a>(a: &'a [Member], b: &'a [Member]) -> (&'a [Member], &'a [Member]) {
    let same = |(a, b): &(&Member, &Member)| a.value == b.value;
    let start = a.iter().zip(b).take_while(same).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(same).count();
    (&a[..a.len() - end], &b[..b.len() - end])
}

//! One tenant's tables, kept consistent with each other.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::table::Table;
use crate::error::{Error, Result};
use crate::events::Cause;
use crate::model::Member;
use crate::resource::ScimResource;
use crate::service::Registration;
use crate::store::{Members, Recorder, Snapshot, fill_types, set_groups, stamp, version_tag};
use crate::value::Fields;
use crate::value::text::{equal, normalize};

/// Where a write leaves its events; `None` while the log is off.
pub(super) type Events<'a> = Option<&'a mut Recorder>;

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

    pub fn insert<R: ScimResource>(
        &mut self,
        id: &str,
        resource: R,
        events: Events<'_>,
    ) -> Result<&R> {
        if self.get::<R>(id)?.is_some() {
            return Err(Error::uniqueness("id"));
        }
        self.put(R::NAME, id, Box::new(resource), 1, events)?;
        self.get(id)?.ok_or_else(|| Error::not_found(id))
    }

    pub fn replace<R: ScimResource>(
        &mut self,
        id: &str,
        mut resource: R,
        expected: Option<&str>,
        events: Events<'_>,
    ) -> Result<&R> {
        let version = self.current_version(R::NAME, id, expected)?;
        let created = self.get::<R>(id)?.and_then(|stored| stored.meta()?.created);
        R::describe().edit_meta(&mut resource, |meta| meta.created = created);
        self.put(R::NAME, id, Box::new(resource), version + 1, events)?;
        self.get(id)?.ok_or_else(|| Error::not_found(id))
    }

    pub fn delete(
        &mut self,
        name: &'static str,
        id: &str,
        expected: Option<&str>,
        mut events: Events<'_>,
    ) -> Result<()> {
        self.current_version(name, id, expected)?;
        let table = self.tables.get_mut(name).ok_or_else(|| Error::not_found(id))?;
        let (descriptor, earlier) = (table.descriptor, table.remove(id));
        let earlier = earlier.ok_or_else(|| Error::not_found(id))?;
        self.follow_members(name, id, Some(&*earlier));
        if let Some((events, members)) = events.as_deref_mut().zip(Members::of(descriptor)) {
            events.members(name, id, members.values(&*earlier), [], Cause::GroupDeleted);
        }
        for (group_id, group_type) in self.groups_of.remove(&*normalize(id)).unwrap_or_default() {
            let left = self.take_out(group_type, &group_id, id).unwrap_or_default();
            if let Some(events) = &mut events {
                let left = left.iter().filter_map(|member| member.value.as_deref());
                events.members(group_type, &group_id, left, [], Cause::MemberDeleted);
            }
        }
        if let Some(events) = events {
            events.deleted(Snapshot::of(descriptor, &*earlier));
        }
        Ok(())
    }

    /// Takes a deleted resource out of a group, and returns the members that stood for it.
    fn take_out(&mut self, group_type: &str, group_id: &str, id: &str) -> Option<Vec<Member>> {
        let table = self.tables.get_mut(group_type)?;
        let (version, members) = (table.version(group_id).ok()?, Members::of(table.descriptor)?);
        let mut group = table.remove(group_id)?;
        let is_it =
            |member: &mut Member| member.value.as_ref().is_some_and(|v| equal(v, id, false));
        let left = members.get_mut(&mut *group).map(|all| all.extract_if(.., is_it).collect());
        stamp(&mut *group, table.descriptor, version + 1);
        table.put(group_id, group);
        left
    }

    /// The type and the id of up to `limit` resources, groups first.
    pub fn first_resources(&self, limit: usize) -> Vec<(&'static str, String)> {
        let mut tables: Vec<_> = self.tables.iter().collect();
        tables.sort_by_key(|(name, table)| (Members::of(table.descriptor).is_none(), **name));
        let all = tables.into_iter().flat_map(|(name, table)| table.ids().map(|id| (*name, id)));
        all.take(limit).map(|(name, id)| (name, id.to_owned())).collect()
    }

    pub fn current_version(&self, name: &str, id: &str, expected: Option<&str>) -> Result<u64> {
        let version = self.table(name).ok_or_else(|| Error::not_found(id))?.version(id)?;
        if expected.is_some_and(|expected| expected != version_tag(version)) {
            return Err(Error::version_conflict());
        }
        Ok(version)
    }

    fn put(
        &mut self,
        name: &'static str,
        id: &str,
        mut resource: Box<dyn Fields>,
        version: u64,
        events: Events<'_>,
    ) -> Result<()> {
        let table = self.table(name).ok_or_else(|| Error::not_found(id))?;
        let descriptor = table.descriptor;
        descriptor.set_id(&mut *resource, id);
        stamp(&mut *resource, descriptor, version);
        if let Some(members) = Members::of(descriptor).and_then(|m| m.get_mut(&mut *resource)) {
            fill_types(members, |id| self.type_of(id));
        }
        table.check_unique(id, &*resource)?;
        if let Some(events) = events {
            events.written(descriptor, table.row(id), &*resource);
        }
        let earlier = self.tables.get_mut(name).and_then(|table| table.put(id, resource));
        self.follow_members(name, id, earlier.as_deref());
        self.derive_groups(id);
        Ok(())
    }

    fn type_of(&self, id: &str) -> Option<&'static str> {
        self.tables.iter().find(|(_, table)| table.row(id).is_some()).map(|(name, _)| *name)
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
        let all = now;
        if !renamed {
            (before, now) = differing(before, now);
        }
        let values = |members: &[Member]| -> HashSet<String> {
            members.iter().filter_map(|m| Some(normalize(m.value.as_ref()?).into_owned())).collect()
        };
        let (before, now) = (values(before), values(now));
        let mut gone: HashSet<&str> = before.difference(&now).map(String::as_str).collect();
        if !gone.is_empty() {
            // Two members may spell one id differently, and one of them may stay.
            all.iter()
                .flat_map(|member| &member.value)
                .for_each(|v| _ = gone.remove(&*normalize(v)));
        }
        let group = (id.to_owned(), name);
        for left in gone {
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

    /// The id and the name of each group that has a member with this normalized `value`.
    pub fn groups(&self, id: &str) -> Vec<(String, Option<String>)> {
        let named = |(group_id, group_type): &(String, &str)| {
            let table = self.table(group_type)?;
            Some((
                group_id.clone(),
                Members::of(table.descriptor)?.display_name(table.row(group_id)?),
            ))
        };
        self.groups_of.get(id).into_iter().flatten().filter_map(named).collect()
    }

    fn derive_groups(&mut self, id: &str) {
        let groups = self.groups(id);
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

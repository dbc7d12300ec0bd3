//! Adds and removes members without loading the group.
//!
//! Run it with `cargo run --example group_visitor`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use scim_runtime::http::Request;
use scim_runtime::model::{Group, GroupPatchVisitor, Member};
use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use tokio::sync::{Mutex, OwnedMutexGuard};

impl Handler<Group> for Database {
    async fn patch_visitor(
        &self,
        _: &Context,
        id: &str,
        _: &Patch<Group>,
    ) -> Result<Option<Visitor<Group>>> {
        Ok(Some(Visitor::new(self.begin(id).await?)))
    }
}

impl GroupPatchVisitor for Transaction {
    async fn members(&mut self, change: ListChange<Member>) -> Result<Outcome> {
        let rows = match change {
            ListChange::Add(members) => self.set(members.into_iter().filter_map(|m| m.value), true),
            ListChange::RemoveValues(ids) => self.set(ids, false),
            _ => return Ok(Outcome::Default),
        };
        Ok(Outcome::changed_if(rows > 0))
    }
}

impl PatchTransaction<Group> for Transaction {
    async fn load(&mut self) -> Result<Group> {
        println!("  loading the group");
        Ok(self.read())
    }

    async fn save(&mut self, group: Group) -> Result<()> {
        self.write(group);
        Ok(())
    }

    async fn finish(self, _changed: bool) -> Result<Option<Group>> {
        self.commit();
        Ok(None)
    }
}

/// Stands in for a database: each group is a row and a set of member ids, in lower case.
struct Database(BTreeMap<String, Arc<Mutex<Stored>>>);

struct Stored {
    row: Group,
    members: BTreeSet<String>,
}

/// Locks one group and holds back its changes, so that dropping it rolls them back.
struct Transaction {
    stored: OwnedMutexGuard<Stored>,
    row: Group,
    is_member: BTreeMap<String, bool>,
}

impl Database {
    async fn begin(&self, id: &str) -> Result<Transaction> {
        let stored = self.0.get(id).ok_or_else(|| Error::not_found(id))?.clone().lock_owned().await;
        Ok(Transaction { row: stored.row.clone(), stored, is_member: BTreeMap::new() })
    }
}

impl Transaction {
    fn has(&self, id: &str) -> bool {
        self.is_member.get(id).copied().unwrap_or_else(|| self.stored.members.contains(id))
    }

    /// Inserts or deletes memberships, and counts those that this changed.
    fn set(&mut self, ids: impl IntoIterator<Item = String>, is_member: bool) -> usize {
        let ids = ids.into_iter().map(|id| id.to_lowercase());
        let changed: Vec<_> = ids.filter(|id| self.has(id) != is_member).collect();
        self.is_member.extend(changed.iter().map(|id| (id.clone(), is_member)));
        changed.len()
    }

    fn ids(&self) -> BTreeSet<String> {
        let known = self.stored.members.iter().chain(self.is_member.keys());
        known.filter(|id| self.has(id)).cloned().collect()
    }

    fn read(&self) -> Group {
        let member = |id| Member { value: Some(id), ..Member::default() };
        Group { members: self.ids().into_iter().map(member).collect(), ..self.row.clone() }
    }

    fn write(&mut self, mut group: Group) {
        self.set(self.ids(), false);
        self.set(group.members.drain(..).filter_map(|member| member.value), true);
        self.row = group;
    }

    fn commit(mut self) {
        self.stored.row = self.row;
        for (id, is_member) in self.is_member {
            match is_member {
                true => self.stored.members.insert(id),
                false => self.stored.members.remove(&id),
            };
        }
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let row = Group { id: Some("g1".into()), display_name: "Staff".into(), ..Group::default() };
    let staff = Arc::new(Mutex::new(Stored { row, members: ["ana".into()].into() }));
    let database = Database([("g1".into(), Arc::clone(&staff))].into());
    let service = Service::builder(Open).resource(database).build()?;

    let member = |id: &str| Member { value: Some(id.into()), ..Member::default() };
    for edit in [
        Group::MEMBERS.add([member("bo"), member("cy")]),
        Group::MEMBERS.remove_values(["ana"]),
        Group::DISPLAY_NAME.replace("Everyone"),
    ] {
        println!("{edit:?}");
        let body = serde_json::to_vec(&Patch::from(edit))?;
        let status = service.handle(Request::patch("/Groups/g1").body(body)?).await.status();
        let staff = staff.lock().await;
        println!("  {status}: {} has {:?}", staff.row.display_name, staff.members);
    }
    Ok(())
}

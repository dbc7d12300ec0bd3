//! A group's PATCH, which reads and writes only the members that it names.
//!
//! The service's own engine applies the operations, to a group that has just those members. So they
//! mean exactly what they do anywhere else, and the difference is what gets written.

use std::collections::BTreeSet;

use scim_runtime::patch::Operation;
use scim_runtime::service::{Context, OperationVisitor, PatchTransaction};
use scim_runtime::store::{self, LARGEST_GROUP_RETURNED, Members};
use scim_runtime::{Error, Outcome, Result, ScimResource};

use crate::SqlStore;
use crate::collection::Collection;
use crate::database::Access;
use crate::handler::typed;
use crate::rows::members::{self, Roster};
use crate::rows::read::{self, Needs, Stored};

/// It holds no lock between its calls, since a validator may be slow or may use the store.
pub struct GroupPatch {
    store: SqlStore,
    collection: Collection,
    access: Members,
    reply: Needs,
    stored: Stored,
    roster: Roster,
}

impl GroupPatch {
    pub async fn open(
        store: &SqlStore,
        collection: Collection,
        access: Members,
        context: &Context,
        id: &str,
        operations: &[Operation],
    ) -> Result<Self> {
        let needs_all = context.has_validators() || collection.layout.has_unique_members();
        let targets = if needs_all { None } else { access.named_by(operations) };
        let targets = targets.map(|values| {
            values.iter().map(|value| members::target(value)).collect::<BTreeSet<_>>()
        });
        let mut db = store.database.begin(Access::Read).await?;
        let stored = Stored::find(&mut db, &collection, id).await?;
        let stored = stored.ok_or_else(|| Error::not_found(id))?;
        let roster = match targets {
            Some(targets) if targets.is_empty() => Roster::default(),
            Some(targets) => Roster::around(&mut db, stored.pk, &targets).await?,
            None => Roster::whole(&mut db, stored.pk).await?,
        };
        let reply = Needs::of(context, &collection.layout);
        Ok(Self { store: store.clone(), collection, access, reply, stored, roster })
    }
}

impl OperationVisitor for GroupPatch {
    async fn visit(&mut self, _: &Operation) -> Result<Outcome> {
        Ok(Outcome::Default)
    }
}

impl<R: ScimResource> PatchTransaction<R> for GroupPatch {
    async fn load(&mut self) -> Result<R> {
        let mut group = self.stored.parse(&self.collection.layout)?;
        if let Some(members) = self.access.get_mut(&mut *group) {
            *members = self.roster.members();
        }
        typed(group)
    }

    async fn save(&mut self, group: R) -> Result<()> {
        let Self { store, collection, stored, roster, .. } = self;
        let group = Box::new(store::prepare(group).await?);
        store
            .update(collection, &stored.id, group, Some(&stored.tag()), Some(roster))
            .await
            .map(drop)
    }

    async fn version(&mut self) -> Result<Option<String>> {
        Ok(Some(self.stored.tag()))
    }

    async fn finish(self, _: bool) -> Result<Option<R>> {
        let mut db = self.store.database.begin(Access::Read).await?;
        if members::exceed(&mut db, self.stored.pk, LARGEST_GROUP_RETURNED).await? {
            return Ok(None);
        }
        let stored = Stored::find(&mut db, &self.collection, &self.stored.id).await?;
        let group = read::resources(&mut db, &self.collection, stored.as_slice(), self.reply);
        group.await?.pop().map(typed).transpose()
    }
}

use super::MemoryStore;
use crate::error::{Error, Result};
use crate::patch::{Operation, Outcome};
use crate::resource::ScimResource;
use crate::service::{Context, OperationVisitor, PatchTransaction};
use crate::store::{self, LARGEST_GROUP_RETURNED, Members};

/// The default handling of a group's PATCH, except that a large group is not sent back.
pub(super) struct GroupPatch {
    pub store: MemoryStore,
    pub context: Context,
    pub id: String,
    pub members: Members,
    /// The version when the request began, which the write must still find.
    pub version: String,
}

impl GroupPatch {
    fn copy_if<R: ScimResource>(&self, wanted: impl FnOnce(&&R) -> bool) -> Result<Option<R>> {
        Ok(self
            .store
            .read::<R, _>(&self.context, |table| {
                Ok(table.get::<R>(&self.id)?.filter(wanted).cloned())
            })?
            .flatten())
    }
}

impl OperationVisitor for GroupPatch {
    async fn visit(&mut self, _: &Operation) -> Result<Outcome> {
        Ok(Outcome::Default)
    }
}

impl<R: ScimResource> PatchTransaction<R> for GroupPatch {
    async fn load(&mut self) -> Result<R> {
        self.copy_if(|_| true)?.ok_or_else(|| Error::not_found(&self.id))
    }

    async fn save(&mut self, group: R) -> Result<()> {
        let group = store::prepare(group).await?;
        self.store.write::<R, _>(&self.context, |tenant| {
            tenant.replace(&self.id, group, Some(&self.version)).map(drop)
        })
    }

    async fn version(&mut self) -> Result<Option<String>> {
        Ok(Some(self.version.clone()))
    }

    async fn finish(self, _: bool) -> Result<Option<R>> {
        self.copy_if(|group| self.members.get(*group).len() <= LARGEST_GROUP_RETURNED)
    }
}

//! Each operation on the in-memory store.

use super::group_patch::GroupPatch;
use super::shared::MemoryStore;
use crate::error::Result;
use crate::patch::Patch;
use crate::query::{Page, Query};
use crate::resource::ScimResource;
use crate::service::{Context, Handler, Registration, Visitor};
use crate::store::{self, Members};

impl<R: ScimResource> Handler<R> for MemoryStore {
    fn register(&self, registration: &Registration) {
        let data = &mut *self.data_mut();
        data.tenants.values_mut().for_each(|tenant| tenant.reindex(registration));
        data.registrations.insert(R::NAME, registration.clone());
    }

    async fn create(&self, context: &Context, resource: R) -> Result<R> {
        let resource = store::prepare(resource).await?;
        self.write::<R, _>(context, |tenant, events| {
            tenant.insert(&store::id_for::<R>(context), resource, events).cloned()
        })
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<R>> {
        let stored =
            self.read::<R, _>(context, |table| Ok(table.get::<R>(id)?.cloned()))?.flatten();
        let Some(blank) =
            stored.is_none().then(|| store::blank_singleton::<R>(context, id)).flatten()
        else {
            return Ok(stored);
        };
        let blank = store::prepare(blank).await?;
        // It has always existed as far as a client can tell, so a read leaves no event.
        self.write::<R, _>(context, |tenant, _| match tenant.get::<R>(id)? {
            Some(raced) => Ok(Some(raced.clone())),
            None => tenant.insert(id, blank, None).cloned().map(Some),
        })
    }

    async fn list(&self, context: &Context, query: &Query<R>) -> Result<Page<R>> {
        let page = self.read::<R, _>(context, |table| Ok(table.query(query)?.map(R::clone)))?;
        Ok(page.unwrap_or_else(|| Page::new(Vec::new(), 0)))
    }

    async fn replace(
        &self,
        context: &Context,
        id: &str,
        resource: R,
        version: Option<&str>,
    ) -> Result<R> {
        let resource = store::prepare(resource).await?;
        self.write::<R, _>(context, |tenant, events| {
            tenant.replace(id, resource, version, events).cloned()
        })
    }

    async fn delete(&self, context: &Context, id: &str, version: Option<&str>) -> Result<()> {
        self.write::<R, _>(context, |tenant, events| tenant.delete(R::NAME, id, version, events))
    }

    async fn patch_visitor(
        &self,
        context: &Context,
        id: &str,
        patch: &Patch<R>,
    ) -> Result<Option<Visitor<R>>> {
        let Some(members) =
            Members::of(R::describe()).filter(|_| !store::is_singleton::<R>(context))
        else {
            return Ok(None);
        };
        Ok(Some(Visitor::untyped(GroupPatch::open(self, members, context, id, patch)?)))
    }
}

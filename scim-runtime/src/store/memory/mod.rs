//! The in-memory store.

mod group_patch;
mod table;
mod tenant;

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, PoisonError, RwLock};

use self::group_patch::GroupPatch;
use self::table::Table;
use self::tenant::Tenant;
use crate::error::Result;
use crate::patch::Patch;
use crate::query::{Page, Query};
use crate::resource::ScimResource;
use crate::service::{Context, Handler, Registration, Visitor};
use crate::store::{self, Members};

/// A [`Handler`] for any resource type that keeps everything in memory. Clones share their data,
/// so register one store for all types.
///
/// It keeps tenants apart, enforces uniqueness, hashes passwords, derives `User.groups`, and takes
/// a deleted resource out of its groups.
#[derive(Clone, Default)]
pub struct MemoryStore(Arc<RwLock<Data>>);

#[derive(Default)]
struct Data {
    registrations: HashMap<&'static str, Registration>,
    tenants: HashMap<String, Tenant>,
}

impl MemoryStore {
    /// An empty store.
    pub fn new() -> Self {
        Self::default()
    }

    /// `None` if the tenant has never had an `R`.
    fn read<R: ScimResource, T>(
        &self,
        context: &Context,
        read: impl FnOnce(&Table) -> Result<T>,
    ) -> Result<Option<T>> {
        let data = self.0.read().unwrap_or_else(PoisonError::into_inner);
        data.tenants
            .get(context.tenant())
            .and_then(|tenant| tenant.table(R::NAME))
            .map(read)
            .transpose()
    }

    fn write<R: ScimResource, T>(
        &self,
        context: &Context,
        write: impl FnOnce(&mut Tenant) -> Result<T>,
    ) -> Result<T> {
        let data = &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        let tenant = data.tenants.entry(context.tenant().to_owned()).or_default();
        tenant.open(R::NAME, || {
            data.registrations.get(R::NAME).cloned().unwrap_or_else(Registration::of::<R>)
        });
        write(tenant)
    }
}

impl<R: ScimResource> Handler<R> for MemoryStore {
    fn register(&self, registration: &Registration) {
        let data = &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        data.tenants.values_mut().for_each(|tenant| tenant.reindex(registration));
        data.registrations.insert(R::NAME, registration.clone());
    }

    async fn create(&self, context: &Context, resource: R) -> Result<R> {
        let resource = store::prepare(resource).await?;
        self.write::<R, _>(context, |tenant| {
            tenant.insert(&store::id_for::<R>(context), resource).cloned()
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
        self.write::<R, _>(context, |tenant| match tenant.get::<R>(id)? {
            Some(raced) => Ok(Some(raced.clone())),
            None => tenant.insert(id, blank).cloned().map(Some),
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
        self.write::<R, _>(context, |tenant| tenant.replace(id, resource, version).cloned())
    }

    async fn delete(&self, context: &Context, id: &str, version: Option<&str>) -> Result<()> {
        self.write::<R, _>(context, |tenant| tenant.delete(R::NAME, id, version))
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

impl fmt::Debug for MemoryStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryStore").finish_non_exhaustive()
    }
}

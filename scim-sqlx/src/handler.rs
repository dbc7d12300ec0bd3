//! Each operation, as one transaction.

use std::any::Any;

use scim_runtime::query::{Page, Query};
use scim_runtime::service::{Context, Handler, Registration, Visitor};
use scim_runtime::{Error, Patch, Result, ScimResource, store};

use crate::SqlStore;
use crate::collection::Collection;
use crate::database::Access;
use crate::format::Resource;
use crate::group_patch::GroupPatch;
use crate::rows::members::Roster;
use crate::rows::read::{self, Needs, Stored};
use crate::rows::write;
use crate::search::Search;

impl<R: ScimResource> Handler<R> for SqlStore {
    fn register(&self, registration: &Registration) {
        Self::register::<R>(self, registration);
    }

    async fn create(&self, context: &Context, resource: R) -> Result<R> {
        let resource = Box::new(store::prepare(resource).await?);
        let id = store::id_for::<R>(context);
        typed(self.insert(&self.collection::<R>(context), &id, resource).await?)
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<R>> {
        let collection = self.collection::<R>(context);
        let needs = Needs::of(context, &collection.layout);
        let mut found = self.find(&collection, id, needs).await?;
        if found.is_none()
            && let Some(blank) = store::blank_singleton::<R>(context, id)
        {
            found = match self.insert(&collection, id, Box::new(store::prepare(blank).await?)).await
            {
                Ok(inserted) => Some(inserted),
                // Another request may have been first.
                Err(error) => Some(self.find(&collection, id, needs).await?.ok_or(error)?),
            };
        }
        found.map(typed).transpose()
    }

    async fn list(&self, context: &Context, query: &Query<R>) -> Result<Page<R>> {
        let collection = self.collection::<R>(context);
        let mut db = match (query.filter(), query.sort()) {
            (None, None) => self.database.begin(Access::Read).await?,
            _ => self.begin_indexed(&collection, Access::Read).await?,
        };
        let found = Search::new(&collection, query, self.database.timeout).run(&mut db).await?;
        let needs = Needs::of(context, &collection.layout);
        let resources = read::resources(&mut db, &collection, &found.rows, needs).await?;
        let resources = resources.into_iter().map(typed).collect::<Result<_>>()?;
        Ok(Page::new(resources, found.total).with_more(found.more))
    }

    async fn replace(
        &self,
        context: &Context,
        id: &str,
        resource: R,
        version: Option<&str>,
    ) -> Result<R> {
        let resource = Box::new(store::prepare(resource).await?);
        typed(self.update(&self.collection::<R>(context), id, resource, version, None).await?)
    }

    async fn delete(&self, context: &Context, id: &str, version: Option<&str>) -> Result<()> {
        self.remove(&self.collection::<R>(context), id, version).await
    }

    async fn patch_visitor(
        &self,
        context: &Context,
        id: &str,
        patch: &Patch<R>,
    ) -> Result<Option<Visitor<R>>> {
        let collection = self.collection::<R>(context);
        match collection.layout.members.filter(|_| !store::is_singleton::<R>(context)) {
            Some(members) => {
                let visitor =
                    GroupPatch::open(self, collection, members, context, id, patch.operations());
                Ok(Some(Visitor::untyped(visitor.await?)))
            }
            None => Ok(None),
        }
    }
}

/// The same without the Rust type, so that it is compiled once.
impl SqlStore {
    async fn find(&self, within: &Collection, id: &str, needs: Needs) -> Result<Option<Resource>> {
        let mut db = self.database.begin(Access::Read).await?;
        let stored = Stored::find(&mut db, within, id).await?;
        Ok(read::resources(&mut db, within, stored.as_slice(), needs).await?.pop())
    }

    async fn insert(
        &self,
        into: &Collection,
        id: &str,
        mut resource: Resource,
    ) -> Result<Resource> {
        // The service repeats every other write that a deadlock has undone.
        const ATTEMPTS: usize = 5;
        store::set_groups(&mut *resource, into.layout.descriptor, []);
        for _ in 0..ATTEMPTS {
            let mut db = self.begin_indexed(into, Access::Write).await?;
            match write::insert(&mut db, into, id, &mut *resource).await {
                Err(error) if error.is_version_conflict() => {}
                Err(error) => return Err(error),
                Ok(()) => return db.commit().await.map(|()| resource),
            }
        }
        Err(Error::unavailable("a creation met one deadlock after another"))
    }

    pub(crate) async fn update(
        &self,
        within: &Collection,
        id: &str,
        mut resource: Resource,
        version: Option<&str>,
        roster: Option<&Roster>,
    ) -> Result<Resource> {
        let mut db = self.begin_indexed(within, Access::Write).await?;
        let stored = Stored::lock(&mut db, within, id, version).await?;
        write::update(&mut db, within, stored, &mut *resource, roster).await?;
        read::derive_groups(&mut db, within, std::slice::from_mut(&mut resource)).await?;
        db.commit().await.map(|()| resource)
    }

    async fn remove(&self, from: &Collection, id: &str, version: Option<&str>) -> Result<()> {
        let mut db = self.database.begin(Access::Write).await?;
        let stored = Stored::lock(&mut db, from, id, version).await?;
        write::delete(&mut db, from, &stored).await?;
        db.commit().await
    }
}

pub fn typed<R: ScimResource>(resource: Resource) -> Result<R> {
    let resource = (resource as Box<dyn Any>).downcast();
    resource.map(|typed| *typed).map_err(|_| Error::internal("not the layout's type"))
}

//! Each operation on a resource type: the engines first, then the handler.

use std::sync::Arc;

use super::call::{Call, Found};
use super::handler::AnyValidator;
use super::locks::Locks;
use super::{Context, Handler, Proposal, Registration};
use crate::codec::{Body, Decoder, Purpose};
use crate::error::{Error, Result, Violations};
use crate::patch::{self, Applied, BoxFuture};
use crate::projection::{Requested, Selection};
use crate::query::{Criteria, Page, Query};
use crate::resource::{ScimResource, build};
use crate::validate::Report;
use crate::value::{DateTime, Fields, Record};

/// A [`Typed`] of any resource type and handler.
pub(super) trait Backend: Send + Sync {
    fn register(&self, registration: &Registration);
    fn create<'a>(&'a self, call: &'a Call<'a>, body: Body<'a>) -> BoxFuture<'a, Result<Found>>;
    fn get<'a>(&'a self, call: &'a Call<'a>, id: &'a str) -> BoxFuture<'a, Result<Found>>;
    fn list<'a>(
        &'a self,
        context: Context,
        criteria: Criteria,
    ) -> BoxFuture<'a, Result<Page<Box<dyn Fields>>>>;
    fn replace<'a>(
        &'a self,
        call: &'a Call<'a>,
        id: &'a str,
        body: Body<'a>,
    ) -> BoxFuture<'a, Result<Found>>;
    /// `None` for a 204.
    fn patch<'a>(
        &'a self,
        call: &'a Call<'a>,
        id: &'a str,
        body: Body<'a>,
    ) -> BoxFuture<'a, Result<Option<Found>>>;
    fn delete<'a>(&'a self, call: &'a Call<'a>, id: &'a str) -> BoxFuture<'a, Result<()>>;
}

pub(super) struct Typed<R, H> {
    pub handler: H,
    validators: Vec<Box<dyn AnyValidator<R>>>,
    locks: Locks,
}

impl<R: ScimResource, H: Handler<R>> Typed<R, H> {
    /// Writers within this process take turns, so each conflict is another server's success.
    const ATTEMPTS: usize = 1000;

    pub fn new(handler: H, validators: Vec<Box<dyn AnyValidator<R>>>) -> Self {
        Self { handler, validators, locks: Locks::default() }
    }

    pub async fn load(&self, context: &Context, id: &str) -> Result<R> {
        self.handler.get(context, id).await?.ok_or_else(|| Error::not_found(id))
    }

    /// Runs a read-modify-write until it does not lose a compare-and-swap.
    pub async fn retrying<T, F: Future<Output = Result<T>>>(
        &self,
        call: &Call<'_>,
        id: &str,
        attempt: impl Fn() -> F,
    ) -> Result<T> {
        let _turn = self.locks.lock(call.context(None).tenant(), id).await;
        for _ in 0..Self::ATTEMPTS {
            match attempt().await {
                Err(error) if error.is_version_conflict() => {}
                outcome => return outcome,
            }
        }
        Err(Error::unavailable("the handler answered nothing but version conflicts"))
    }

    /// Gets, edits, validates and replaces. Nothing is written if nothing changed.
    pub async fn update(
        &self,
        call: &Call<'_>,
        id: &str,
        reply: &Arc<Selection>,
        violations: Violations,
        edit: Edit<impl FnOnce(&mut R, &mut Violations) -> Result<Applied>>,
    ) -> Result<R> {
        let mut resource = self.load(&call.context(None), id).await?;
        let version = R::describe().version_of(&resource).map(str::to_owned);
        call.precondition.check_write(version.as_deref())?;
        if !self.edit(call, &mut resource, violations, edit).await? {
            return Ok(resource);
        }
        self.handler.replace(&call.context(Some(reply)), id, resource, version.as_deref()).await
    }

    /// Edits and validates a copy of a resource, and says whether it changed.
    pub async fn edit(
        &self,
        call: &Call<'_>,
        resource: &mut R,
        mut violations: Violations,
        edit: Edit<impl FnOnce(&mut R, &mut Violations) -> Result<Applied>>,
    ) -> Result<bool> {
        let before = (!self.validators.is_empty()).then(|| resource.clone());
        let applied = (edit.apply)(resource, &mut violations)?;
        if applied.changed() || edit.validates_unchanged || !violations.is_empty() {
            let after = applied.whole.then_some(&*resource);
            self.validate(call, before.as_ref(), after, violations).await?;
        }
        if applied.changed() {
            R::describe().edit_meta(resource, |meta| meta.last_modified = Some(DateTime::now()));
        }
        Ok(applied.changed())
    }

    pub async fn validate(
        &self,
        call: &Call<'_>,
        before: Option<&R>,
        after: Option<&R>,
        mut violations: Violations,
    ) -> Result<()> {
        for validator in &self.validators {
            validator
                .check(
                    &call.context(None),
                    Proposal { before, after },
                    Report::new(None, &mut violations),
                )
                .await?;
        }
        R::describe()
            .accept(violations)
            .map_err(|error| error.itemized_if(call.mount.has_validators))
    }
}

/// A PUT or PATCH, as something to do to the stored resource.
pub(super) struct Edit<F> {
    pub apply: F,
    pub validates_unchanged: bool,
}

/// Reads the body of a POST or PUT, and works out what the reply to it holds.
fn read(
    call: &Call<'_>,
    body: Body<'_>,
    replaces: bool,
) -> Result<(Record, Violations, Arc<Selection>)> {
    let mut violations = call.rules().no_violations();
    let record = Decoder::new(call.reading(), Purpose::Resource, &mut violations)
        .replacing(replaces)
        .resource(body, call.mount.descriptor)?;
    let reply = call.selection(&|path| {
        path.read(&record).items().any(|item| path.narrow(item).is_assigned(path.leaf()))
    });
    Ok((record, violations, reply))
}

impl<R: ScimResource, H: Handler<R>> Backend for Typed<R, H> {
    fn register(&self, registration: &Registration) {
        self.handler.register(registration);
    }

    fn create<'a>(&'a self, call: &'a Call<'a>, body: Body<'a>) -> BoxFuture<'a, Result<Found>> {
        Box::pin(async move {
            let (record, mut violations, reply) = read(call, body, false)?;
            let resource = build::<R>(record, call.rules(), &mut violations);
            self.validate(call, None, resource.as_ref(), violations).await?;
            let mut resource =
                resource.ok_or_else(|| Error::internal("a valid body gave no resource"))?;
            R::describe().edit_meta(&mut resource, |meta| {
                meta.resource_type = Some(R::NAME.to_owned());
                meta.created = Some(DateTime::now());
                meta.last_modified = meta.created;
            });
            let created = self.handler.create(&call.context(Some(&reply)), resource).await?;
            if created.id().is_none() && !call.settings.features.is_singleton() {
                return Err(Error::internal(format!(
                    "the handler returned a new {} without an id",
                    R::NAME
                )));
            }
            Ok(call.found(Box::new(created), R::NAME, reply))
        })
    }

    fn get<'a>(&'a self, call: &'a Call<'a>, id: &'a str) -> BoxFuture<'a, Result<Found>> {
        Box::pin(async move {
            let reply = call.selection(&|_| false);
            let resource = self.load(&call.context(Some(&reply)), id).await?;
            call.precondition.check_read(R::describe().version_of(&resource))?;
            Ok(call.found(Box::new(resource), id, reply))
        })
    }

    fn list<'a>(
        &'a self,
        context: Context,
        criteria: Criteria,
    ) -> BoxFuture<'a, Result<Page<Box<dyn Fields>>>> {
        Box::pin(async move {
            let page = self.handler.list(&context, &Query::from_criteria(criteria)).await?;
            Ok(page.map(|resource| Box::new(resource) as Box<dyn Fields>))
        })
    }

    fn replace<'a>(
        &'a self,
        call: &'a Call<'a>,
        id: &'a str,
        body: Body<'a>,
    ) -> BoxFuture<'a, Result<Found>> {
        Box::pin(async move {
            let (record, violations, reply) = read(call, body, true)?;
            let apply = |resource: &mut R, violations: &mut Violations| {
                patch::put(record.clone(), resource, R::describe(), call.rules(), violations)
            };
            let attempt = || {
                self.update(
                    call,
                    id,
                    &reply,
                    violations.clone(),
                    Edit { apply, validates_unchanged: true },
                )
            };
            let resource = self.retrying(call, id, attempt).await?;
            Ok(call.found(Box::new(resource), id, reply))
        })
    }

    fn patch<'a>(
        &'a self,
        call: &'a Call<'a>,
        id: &'a str,
        body: Body<'a>,
    ) -> BoxFuture<'a, Result<Option<Found>>> {
        Box::pin(self.run_patch(call, id, body))
    }

    fn delete<'a>(&'a self, call: &'a Call<'a>, id: &'a str) -> BoxFuture<'a, Result<()>> {
        Box::pin(self.retrying(call, id, move || async move {
            let mut version = None;
            if call.precondition.is_conditional() {
                let only_id = Selection::new(
                    R::describe(),
                    &Requested::parse(["id"], []),
                    call.rules(),
                    &|_| false,
                );
                let stored = self.load(&call.context(Some(&Arc::new(only_id))), id).await?;
                version = R::describe().version_of(&stored).map(str::to_owned);
                call.precondition.check_write(version.as_deref())?;
            }
            self.handler.delete(&call.context(None), id, version.as_deref()).await
        }))
    }
}

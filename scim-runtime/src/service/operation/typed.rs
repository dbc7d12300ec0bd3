//! A handler with its validators, and the read-modify-write that PUT and PATCH share.

use std::sync::Arc;

use super::call::Call;
use super::locks::Locks;
use crate::error::{Error, Result, Violations};
use crate::patch::Applied;
use crate::projection::Selection;
use crate::resource::ScimResource;
use crate::service::handler::{AnyValidator, Context, Handler, Proposal};
use crate::validate::Report;
use crate::value::DateTime;

pub(crate) struct Typed<R, H> {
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
        let turn = self.locks.lock(call.context(None).tenant(), id).await?;
        for _ in 0..Self::ATTEMPTS {
            match attempt().await {
                Err(error) if error.is_version_conflict() => {}
                outcome => return turn.end(outcome),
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
        R::describe().accept(violations).map_err(|error| error.itemized_if(call.has_validators))
    }
}

/// A PUT or PATCH, as something to do to the stored resource.
pub(crate) struct Edit<F> {
    pub apply: F,
    pub validates_unchanged: bool,
}

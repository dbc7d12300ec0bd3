//! A PATCH request: through the handler's visitor if it has one, else get, apply and replace.

use std::borrow::Cow;
use std::sync::Arc;

use super::call::{Call, Found};
use super::links::Links;
use super::typed::{Edit, Typed};
use super::unseen::{self, Snapshot};
use crate::codec::Body;
use crate::error::{Result, Violations};
use crate::patch::{self, Applied, Op, Operation, Outcome, Patch, Steps, nothing_to_remove};
use crate::projection::Selection;
use crate::resource::ScimResource;
use crate::schema::AttributePath;
use crate::service::handler::{Handler, Visitor};

impl<R: ScimResource, H: Handler<R>> Typed<R, H> {
    pub async fn run_patch(
        &self,
        call: &Call<'_>,
        id: &str,
        body: Body<'_>,
    ) -> Result<Option<Found>> {
        let mut violations = call.rules().no_violations();
        let mut steps = patch::read(body, R::describe(), call.reading(), &mut violations)?;
        unseen::screen(&mut steps, call.rules())?;
        let patch = Patch::<R>::from_steps(steps, call.rules().clone());
        let reply = call
            .selection(&|path| patch.operations().iter().any(|operation| operation.sends(path)));
        let attempt = || self.attempt(call, id, &patch, &reply, &violations);
        let resource = match self.retrying(call, id, attempt).await? {
            None if call.needs_resource => {
                self.handler.get(&call.context(Some(&reply)), id).await?
            }
            resource => resource,
        };
        Ok(resource.map(|resource| call.found(Box::new(resource), id, reply)))
    }

    async fn attempt(
        &self,
        call: &Call<'_>,
        id: &str,
        patch: &Patch<R>,
        reply: &Arc<Selection>,
        violations: &Violations,
    ) -> Result<Option<R>> {
        // A request that is bound to fail goes the default way, where the hooks add what they find.
        if violations.is_empty()
            && let Some(visitor) =
                self.handler.patch_visitor(&call.context(Some(reply)), id, patch).await?
        {
            return self.visit(call, id, patch, visitor).await;
        }
        self.update(call, id, reply, violations.clone(), applying(call, patch)).await.map(Some)
    }

    async fn visit(
        &self,
        call: &Call<'_>,
        id: &str,
        patch: &Patch<R>,
        Visitor(mut visitor): Visitor<R>,
    ) -> Result<Option<R>> {
        let rules = call.rules();
        if call.precondition.is_conditional() {
            call.precondition.check_write(visitor.version().await?.as_deref())?;
        }
        patch.steps.check_id(Some(id))?;
        let mut violations = rules.no_violations();
        let links = call.links();
        let needs_default = |operation: &Operation| {
            unseen::is_threatened_by(operation, rules)
                || links.as_ref().is_some_and(|links| links.are_targeted_by(operation))
        };
        let offers: Vec<_> =
            patch.operations().iter().map(|o| o.for_visitor(rules, &mut violations)).collect();
        if !violations.is_empty() {
            if call.has_validators || R::describe().has_struct_hook() {
                // It fails either way, but only the whole result shows all that is wrong.
                self.edit(
                    call,
                    &mut visitor.load().await?,
                    rules.no_violations(),
                    applying(call, patch),
                )
                .await?;
            }
            return Err(R::describe().refusal(violations).itemized_if(call.has_validators));
        }
        let (mut changed, mut left) = (false, Left::default());
        for (operation, offer) in patch.operations().iter().zip(offers) {
            let outcome =
                match offer.filter(|_| !left.overlaps(operation) && !needs_default(operation)) {
                    Some(offer) => visitor.visit(&offer).await?,
                    None => Outcome::Default,
                };
            let had_target = operation.reaches_every_element();
            match outcome {
                Outcome::Changed => changed = true,
                Outcome::Unchanged if operation.op != Op::Remove || had_target => {}
                Outcome::Unchanged => {
                    nothing_to_remove(operation, rules).map_err(|error| operation.blame(error))?
                }
                Outcome::Default => left.push(operation),
            }
        }
        if !left.operations.is_empty() {
            let rest = left.into_patch(patch);
            let mut resource = visitor.load().await?;
            if self.edit(call, &mut resource, violations, applying(call, &rest)).await? {
                visitor.save(resource).await?;
                changed = true;
            }
        }
        visitor.finish(changed).await
    }
}

fn applying<R: ScimResource>(
    call: &Call<'_>,
    patch: &Patch<R>,
) -> Edit<impl FnOnce(&mut R, &mut Violations) -> Result<Applied>> {
    Edit {
        apply: |resource: &mut R, violations: &mut Violations| {
            let (operations, rules) = (patch.operations(), call.rules());
            let links = call.links().filter(|links| operations.iter().any(|o| links.matter_to(o)));
            Links::around(links.as_ref(), resource, |resource| {
                let before = Snapshot::take(resource, operations, rules);
                patch.apply_to_copy(resource, violations, |patched| before.restore(patched, rules))
            })
        },
        validates_unchanged: false,
    }
}

/// The operations that are left to the default.
#[derive(Default)]
struct Left<'p> {
    operations: Vec<&'p Operation>,
    attributes: Vec<AttributePath>,
}

impl<'p> Left<'p> {
    /// Whether `operation` would overtake one of these on the same attribute.
    fn overlaps(&self, operation: &Operation) -> bool {
        let own = operation.path.without_sub();
        self.attributes.iter().any(|left| left.is_within(&own) || own.is_within(left))
    }

    fn push(&mut self, operation: &'p Operation) {
        if !self.attributes.contains(&operation.path.without_sub()) {
            self.attributes.push(operation.path.without_sub());
        }
        self.operations.push(operation);
    }

    /// A store's visitor leaves them all, and they may hold a whole group.
    fn into_patch<R>(self, whole: &Patch<R>) -> Cow<'_, Patch<R>> {
        if self.operations.len() == whole.operations().len() {
            return Cow::Borrowed(whole);
        }
        let operations = self.operations.into_iter().cloned().collect();
        let steps = Steps { operations, ..Steps::default() };
        Cow::Owned(Patch::from_steps(steps, whole.rules().clone()))
    }
}

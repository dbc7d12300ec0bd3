//! A PATCH, in as many requests as the server needs.

use std::collections::HashSet;

use http::Method;
use scim_runtime::message::RawResource;
use scim_runtime::schema::Descriptor;
use serde_json::Value;

use crate::error::{Error, Partial, Result};
use crate::json::{Step, member_id, member_ids, patch_body};
use crate::remote::server::Remote;

/// The lowest limit that any server is known to have. Those that have it do not announce it.
const SAFE_CHANGES: usize = 100;

impl Remote {
    pub(super) fn patch_changes(&self) -> usize {
        self.profile.patch_changes.unwrap_or(SAFE_CHANGES)
    }

    /// Whether these operations can go to the server as they are, in one request.
    pub fn takes_whole(&self, operations: &[Value], descriptor: &'static Descriptor) -> bool {
        let steps = Step::read(operations, descriptor);
        let is_limited = self.profile.patch_changes.is_some() || steps.iter().any(is_on_members);
        let must_be_rewritten = |step: &Step| match step {
            Step::Remove(_) => self.profile.removal_by_value || self.hides_members(),
            step => self.cannot_set(step),
        };
        (!is_limited || steps.iter().map(Step::weight).sum::<usize>() <= self.patch_changes())
            && self.profile.patch_bytes.is_none_or(|most| patch_body(operations).len() <= most)
            && !steps.iter().any(must_be_rewritten)
    }

    fn cannot_set(&self, step: &Step) -> bool {
        matches!(step, Step::Set(_)) && (self.profile.members_by_patch || self.hides_members())
    }

    /// Gives the resource if one request did it all and its reply has it.
    pub async fn patch(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        operations: &[Value],
        version: Option<&str>,
    ) -> Result<Option<RawResource>> {
        if operations.is_empty() {
            return Ok(None);
        }
        let version = self.precondition(descriptor, id, version).await?;
        let steps = Step::read(operations, descriptor);
        if self.takes_whole(operations, descriptor) {
            let body = patch_body(operations);
            match self.update(Method::PATCH, descriptor, id, body, version.clone()).await {
                Err(error) if error.has_status(&[413]) && steps.iter().any(is_on_members) => {}
                outcome => return outcome,
            }
        }
        self.patch_in_parts(descriptor, id, steps, version).await.map(|()| None)
    }

    /// Stops at the first part that fails. `version` guards the first.
    pub async fn patch_in_parts(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        steps: Vec<Step>,
        mut version: Option<String>,
    ) -> Result<()> {
        let steps = self.without_sets(descriptor, id, steps).await?;
        let (mut rest, mut size) = (steps.as_slice(), self.patch_changes());
        let mut by_value = self.profile.removal_by_value;
        let mut done = Partial { id: id.to_owned(), ..Partial::default() };
        while !rest.is_empty() {
            let (part, later) = rest.split_at(size.min(rest.len()));
            let operations = Step::write(part, by_value);
            let body = patch_body(&operations);
            if part.len() > 1 && self.profile.patch_bytes.is_some_and(|most| body.len() > most) {
                size = part.len() * 3 / 4;
                continue;
            }
            let removes = part.iter().any(|step| matches!(step, Step::Remove(_)));
            match self.update(Method::PATCH, descriptor, id, body, version.clone()).await {
                Ok(_) => {
                    record(&mut done, part, operations);
                    (rest, version) = (later, None);
                }
                Err(error) if error.has_status(&[413]) && part.len() > 1 => size = part.len() / 2,
                // Only a server that behaves like AWS is trusted to read the list of values.
                Err(error)
                    if error.has_status(&[400]) && removes && !by_value && self.hides_members() =>
                {
                    by_value = true;
                }
                Err(error) if done.applied.is_empty() && later.is_empty() => return Err(error),
                Err(error) => {
                    return Err(error.with_partial(Partial { failed: operations, ..done }));
                }
            }
        }
        Ok(())
    }

    /// Turns setting all members into removing and adding some. A replace in parts would take
    /// members out who are meant to stay.
    async fn without_sets(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        mut steps: Vec<Step>,
    ) -> Result<Vec<Step>> {
        let Some(last) = steps.iter().rposition(|step| matches!(step, Step::Set(_))) else {
            return Ok(steps);
        };
        let later = steps.split_off(last + 1);
        let Some(Step::Set(wanted)) = steps.pop() else { return Ok(later) };
        let current = self.members_of(descriptor, &[id.to_owned()], None, 4).await?.pop();
        let current = current.transpose()?.unwrap_or_default();
        let kept: Option<HashSet<&str>> = wanted.iter().map(member_id).collect();
        let kept = kept.ok_or_else(|| Error::invalid("each member needs a value"))?;
        let mut present = HashSet::new();
        steps.retain(|step| !is_on_members(step));
        let gone = member_ids(&current).filter(|id| present.insert(*id) && !kept.contains(id));
        steps.extend(gone.map(|id| Step::Remove(id.to_owned())));
        let new =
            wanted.iter().filter(|member| member_id(member).is_some_and(|id| present.insert(id)));
        steps.extend(new.cloned().map(Step::Add).chain(later));
        Ok(steps)
    }
}

fn is_on_members(step: &Step) -> bool {
    match step {
        Step::Other(operation) => {
            operation["path"].as_str().is_some_and(|p| p.starts_with("members"))
        }
        Step::Add(_) | Step::Remove(_) | Step::Set(_) => true,
    }
}

fn record(done: &mut Partial, part: &[Step], operations: Vec<Value>) {
    for step in part {
        match step {
            Step::Add(member) => done.added.extend(member_id(member).map(str::to_owned)),
            Step::Remove(id) => done.removed.push(id.clone()),
            Step::Set(_) | Step::Other(_) => {}
        }
    }
    done.applied.extend(operations);
}

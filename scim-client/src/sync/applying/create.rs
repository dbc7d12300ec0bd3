//! Creating what the target lacks, or adopting what it turns out to have.

use std::sync::atomic::Ordering;

use http::Method;
use scim_runtime::ScimType;
use scim_runtime::message::{BulkOperation, BulkRequest, RawResource};

use super::run::{Run, not_applied};
use crate::error::{Error, Result};
use crate::json::Key;
use crate::remote::BulkOutcome;

impl Run<'_> {
    /// Creates as many of these as bulk requests can. A failure shows again when its subject is
    /// created by itself.
    pub async fn create_in_bulk(&self, indexes: &[usize]) {
        let operation = |index: &usize| {
            BulkOperation::raw(Method::POST, self.subject(*index).1.descriptor, None)
                .with_bulk_id(format!("n{index}"))
                .with_data(self.body(*index, self.abridges()).into_object().into())
        };
        let request = BulkRequest::new(indexes.iter().map(operation));
        let outcomes = self.remote.bulk(&request).await.unwrap_or_default();
        for (index, id) in indexes.iter().zip(&outcomes).filter_map(|(at, o)| Some((at, o.id()?))) {
            self.claim(*index, &id);
        }
        self.note(outcomes.first().and_then(BulkOutcome::error));
    }

    pub async fn create(&self, index: usize) -> Result<()> {
        let (subject, kind) = self.subject(index);
        let abridged = self.abridges();
        let mut created = self.remote.create(kind.descriptor, self.body(index, abridged)).await;
        if !abridged
            && subject.unabridged.is_some()
            && created.as_ref().is_err_and(|e| e.has_status(&[400]))
        {
            created = self.remote.create(kind.descriptor, self.body(index, true)).await;
            self.refuses_undeclared.fetch_or(created.is_ok(), Ordering::Relaxed);
        }
        let created = match created {
            Err(error)
                if error.has_status(&[409]) || error.scim_type() == Some(ScimType::Uniqueness) =>
            {
                return self.adopt(index, error).await;
            }
            created => created?,
        };
        if !self.claim(index, &created.id().unwrap_or_default()) {
            return Err(not_applied("the server answered with a resource that is another's"));
        }
        // Some servers make every new account active.
        if subject.is_inactive() { self.deactivate(index, Some(&created)).await } else { Ok(()) }
    }

    fn abridges(&self) -> bool {
        self.refuses_undeclared.load(Ordering::Relaxed)
    }

    fn body(&self, index: usize, abridged: bool) -> RawResource {
        let (subject, kind) = self.subject(index);
        let values = subject.unabridged.as_ref().filter(|_| !abridged).unwrap_or(&subject.wanted);
        RawResource::from(self.translated(index, values)).into_request(kind.descriptor)
    }

    async fn adopt(&self, index: usize, conflict: Error) -> Result<()> {
        let Some(holder) = self.holder(index).await? else { return Err(conflict) };
        if !self.claim(index, &holder.id().unwrap_or_default()) {
            return Err(conflict);
        }
        self.known().adopted.insert(index);
        if self.subject(index).0.is_inactive() {
            self.deactivate(index, Some(&holder)).await?;
        }
        self.remove_strangers(index).await?;
        self.update(index, None).await
    }

    /// The one resource that has the subject's `externalId`, or else its name.
    async fn holder(&self, index: usize) -> Result<Option<RawResource>> {
        let (subject, kind) = self.subject(index);
        let wanted = RawResource::from(subject.wanted.clone());
        let keys =
            [Key::external_id(&wanted, kind.descriptor), Key::name(&wanted, kind.descriptor)];
        for key in keys.into_iter().flatten() {
            if let Ok([only]) = <[_; 1]>::try_from(self.remote.look_up(kind.descriptor, key).await?)
            {
                return Ok(Some(only));
            }
        }
        // A server may find names in one case only, and yet refuse them in any.
        let list = || self.remote.fetch_all(kind.descriptor, None, &kind.scope);
        let all = self.relisted[subject.kind].get_or_try_init(list).await?;
        let mut named = all.iter().filter(|other| keys[1].is_some_and(|key| key.is_in(other)));
        Ok(named.next().filter(|_| named.next().is_none()).cloned())
    }
}

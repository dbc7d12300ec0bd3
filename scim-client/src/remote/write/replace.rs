//! A PUT, or the patches that do the same where a server takes no members in one.

use http::Method;
use scim_runtime::message::RawResource;
use scim_runtime::schema::Descriptor;
use serde_json::Value;

use crate::error::{Error, Result};
use crate::json::{Step, clear_absent, difference, member_ids, members_attribute};
use crate::remote::read::Scope;
use crate::remote::server::Remote;

impl Remote {
    /// Whether a POST or PUT of `body` is known to be refused for its members.
    pub fn refuses_members(&self, descriptor: &'static Descriptor, body: &RawResource) -> bool {
        let too_many =
            self.profile.patch_changes.is_some_and(|most| member_ids(body).count() > most);
        members_attribute(descriptor).is_some()
            && (self.profile.members_by_patch || self.hides_members() || too_many)
    }

    /// Whether `error` may mean that `body` has too many members. AWS says so with a plain 400.
    pub(super) fn blames_members(&self, error: &Error, body: &RawResource) -> bool {
        let (count, is_plain) = (member_ids(body).count(), error.scim_type().is_none());
        (error.has_status(&[413]) && count > 0)
            || (error.has_status(&[400]) && is_plain && count > self.patch_changes())
    }

    /// Gives the resource if the reply has it.
    pub async fn replace(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        body: RawResource,
        version: Option<&str>,
    ) -> Result<Option<RawResource>> {
        let version = self.precondition(descriptor, id, version).await?;
        if !self.refuses_members(descriptor, &body) {
            match self.update(Method::PUT, descriptor, id, body.to_json(), version.clone()).await {
                Err(error) if self.blames_members(&error, &body) => {}
                outcome => return outcome,
            }
        }
        let current = self.fetch(descriptor, id, &Scope::plain()).await?;
        let mut wanted = body.into_object();
        let members = match wanted.remove("members") {
            Some(Value::Array(members)) => members,
            _ => Vec::new(),
        };
        clear_absent(&mut wanted, current.as_object());
        let edits = difference(&wanted, current.as_object(), descriptor);
        let steps = edits.iter().map(|edit| Step::Other(edit.to_operation()));
        let steps = steps.chain([Step::Set(members)]).collect();
        self.patch_in_parts(descriptor, id, steps, version).await.map(|()| None)
    }
}

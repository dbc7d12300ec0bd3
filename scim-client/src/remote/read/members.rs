//! Learning a group's members from servers that do not simply show them.

use std::collections::HashMap;
use std::sync::atomic::Ordering;

use futures_util::{FutureExt, StreamExt, TryStreamExt, stream};
use scim_runtime::ScimResource;
use scim_runtime::message::RawResource;
use scim_runtime::model::User;
use scim_runtime::schema::Descriptor;
use serde_json::{Value, json};

use super::selection::Scope;
use crate::error::Result;
use crate::json::{Object, equality, member_ids, members_attribute};
use crate::remote::server::Remote;

/// The ids of the members of each group, by its id.
pub(super) type Memberships = HashMap<String, Vec<String>>;

impl Remote {
    /// One resource, with its members if `scope` wants them.
    pub async fn get(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        scope: &Scope,
    ) -> Result<RawResource> {
        let mut resource = self.fetch(descriptor, id, scope).await?;
        if scope.members {
            self.fill_members(descriptor, &mut resource, &mut None).await?;
        }
        Ok(resource)
    }

    /// A group that only seemed empty would be emptied by the next PUT of it.
    pub async fn fill_members(
        &self,
        descriptor: &'static Descriptor,
        group: &mut RawResource,
        hidden: &mut Option<Memberships>,
    ) -> Result<()> {
        let id = group.id().filter(|_| members_attribute(descriptor).is_some());
        let Some(id) = id.map(String::from) else { return Ok(()) };
        let members = if self.hides_members() && member_ids(group).next().is_none() {
            if hidden.is_none() {
                *hidden = Some(self.memberships(descriptor, &self.user_ids().await?, 4).await?);
            }
            hidden.as_ref().map(|all| references(all.get(&id)))
        } else if group.get("members").is_none() {
            self.shown_members(descriptor, &id).await?
        } else {
            None
        };
        let mut all = std::mem::take(group).into_object();
        all.extend(members.map(|members| ("members".to_owned(), members)));
        *group = all.into();
        Ok(())
    }

    /// The members of each of `groups`, as a resource that has `members` unless the server says
    /// nothing of them. It finds out whether the server hides them, and then asks after each of
    /// `users`, or after all.
    pub async fn members_of(
        &self,
        descriptor: &'static Descriptor,
        groups: &[String],
        users: Option<&[String]>,
        concurrency: usize,
    ) -> Result<Vec<Result<RawResource>>> {
        let holding = |members: Option<Value>| {
            RawResource::from(
                members.map(|m| ("members".to_owned(), m)).into_iter().collect::<Object>(),
            )
        };
        if groups.is_empty() {
            return Ok(Vec::new());
        }
        if !self.hides_members() {
            let mut shown = Vec::new();
            let mut reads = stream::iter(0..groups.len())
                .map(|index| self.shown_members(descriptor, &groups[index]).boxed())
                .buffered(concurrency);
            while let Some(members) = reads.next().await {
                match members {
                    Err(error) if error.is_outage() => return Err(error),
                    members => shown.push(members.map(holding)),
                }
            }
            let shows_any = shown.iter().flatten().any(|group| member_ids(group).next().is_some());
            if shows_any {
                return Ok(shown);
            }
            match self.find_hidden_members(descriptor, users).await? {
                Some(true) => {}
                Some(false) => return Ok(shown),
                // An empty list that may hide members must not empty a copy of the group.
                None => {
                    return Ok(shown.into_iter().map(|read| read.and(Ok(holding(None)))).collect());
                }
            }
        }
        let all = match users {
            Some(users) => self.memberships(descriptor, users, concurrency).await?,
            None => self.memberships(descriptor, &self.user_ids().await?, concurrency).await?,
        };
        Ok(groups.iter().map(|id| Ok(holding(Some(references(all.get(id)))))).collect())
    }

    async fn shown_members(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
    ) -> Result<Option<Value>> {
        let group = self.fetch(descriptor, id, &Scope::only("members")).await?;
        Ok(group.into_object().remove("members").filter(|members| !members.is_null()))
    }

    /// Whether some group has a member that it does not show; `None` if the server will not say.
    async fn find_hidden_members(
        &self,
        descriptor: &'static Descriptor,
        users: Option<&[String]>,
    ) -> Result<Option<bool>> {
        // One request settles it for a server that has the whole filter grammar.
        let mut group = match self.first_group(descriptor, "members pr".into()).await {
            Ok(None) => return Ok(Some(false)),
            Err(error) if error.is_outage() => return Err(error),
            group => group.ok().flatten(),
        };
        if group.is_none() {
            let all = if users.is_none() { self.user_ids().await? } else { Vec::new() };
            for user in users.unwrap_or(&all) {
                match self.first_group(descriptor, equality("members.value", user)).await {
                    Ok(None) => continue,
                    Ok(found) => group = found,
                    Err(error) if error.has_status(&[404]) => continue,
                    Err(error) if error.is_outage() => return Err(error),
                    Err(_) => return Ok(None),
                }
                break;
            }
        }
        let Some(group) = group else { return Ok(Some(false)) };
        let shown = self.shown_members(descriptor, &group).await?;
        if shown.is_some_and(|members| members != json!([])) {
            return Ok(Some(false));
        }
        let hides = self.obeys_filters(descriptor).await?
            && !self.ignores_member_filters(descriptor).await?;
        self.found_hidden_members.fetch_or(hides, Ordering::Relaxed);
        Ok(hides.then_some(true))
    }

    /// Such a server would seem to have every user in every group.
    async fn ignores_member_filters(&self, descriptor: &'static Descriptor) -> Result<bool> {
        let nobody = equality("members.value", "00000000-0000-0000-0000-000000000000");
        match self.first_group(descriptor, nobody).await {
            Err(error) if !error.is_outage() => Ok(false),
            group => Ok(group?.is_some()),
        }
    }

    async fn first_group(
        &self,
        descriptor: &'static Descriptor,
        filter: String,
    ) -> Result<Option<String>> {
        let mut pages = self.pages(descriptor, Some(filter), &Scope::only("id"), Some(2)).await?;
        let page = pages.next(&self.connection).await?.unwrap_or_default();
        Ok(page.first().and_then(RawResource::id).map(String::from))
    }

    async fn user_ids(&self) -> Result<Vec<String>> {
        let users = self.fetch_all(User::descriptor(), None, &Scope::only("id")).await?;
        Ok(users.iter().filter_map(RawResource::id).map(String::from).collect())
    }

    /// One request for each user, however many groups there are.
    async fn memberships(
        &self,
        descriptor: &'static Descriptor,
        users: &[String],
        concurrency: usize,
    ) -> Result<Memberships> {
        let groups_of = |index: usize| {
            let filter = equality("members.value", &users[index]);
            async move {
                match self.fetch_all(descriptor, Some(filter), &Scope::plain()).await {
                    // The user has been deleted.
                    Err(error) if error.has_status(&[404]) => Ok((index, Vec::new())),
                    groups => groups.map(|groups| (index, groups)),
                }
            }
            .boxed()
        };
        let mut answers = stream::iter(0..users.len()).map(groups_of).buffered(concurrency);
        let mut all = Memberships::new();
        while let Some((index, groups)) = answers.try_next().await? {
            for group in groups.iter().filter_map(RawResource::id) {
                all.entry(group.into_owned()).or_default().push(users[index].clone());
            }
        }
        Ok(all)
    }
}

fn references(ids: Option<&Vec<String>>) -> Value {
    ids.into_iter().flatten().map(|id| json!({ "value": id, "type": "User" })).collect()
}

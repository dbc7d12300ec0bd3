//! Changing the members of a group.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::run::{Run, not_applied};
use crate::error::Result;
use crate::json::{Step, member_id, member_ids};

impl Run<'_> {
    /// Adds those that exist. One that could not be created is a failure of this change too.
    pub async fn add_members(&self, group: usize, joining: &[usize]) -> Result<()> {
        self.id(group)?;
        let mut ids: Vec<_> = joining.iter().filter_map(|member| self.id(*member).ok()).collect();
        let may_have_some = {
            let adopted = &self.known().adopted;
            adopted.contains(&group) || joining.iter().any(|member| adopted.contains(member))
        };
        if may_have_some {
            let present = self.members(group, Some(&ids)).await?;
            ids.retain(|id| !present.contains(id));
        }
        self.change_members(group, Vec::new(), ids).await?;
        joining.iter().try_for_each(|member| self.id(*member).map(drop))
    }

    /// Of a group that was adopted, and so was not seen when the plan was made.
    pub async fn remove_strangers(&self, group: usize) -> Result<()> {
        let Some(members) = self.subject(group).0.members.as_ref().filter(|m| m.is_whole) else {
            return Ok(());
        };
        let staying: HashSet<_> =
            members.subjects.iter().filter_map(|at| self.id(*at).ok()).collect();
        let mut leaving = self.members(group, None).await?;
        leaving.retain(|id| !staying.contains(id) && !self.draft.doubtful.contains(id));
        self.change_members(group, leaving.into_iter().collect(), Vec::new()).await
    }

    /// A removal is read back, since a server that ignored it would leave access in place. So is a
    /// change that failed, before what is left of it is sent once more.
    pub async fn change_members(
        &self,
        group: usize,
        mut leaving: Vec<String>,
        mut joining: Vec<String>,
    ) -> Result<()> {
        let mut is_last_try = false;
        while !leaving.is_empty() || !joining.is_empty() {
            let error = match self.send_members(group, &leaving, &joining).await {
                Ok(()) if leaving.is_empty() => break,
                Ok(()) => None,
                Err(error) if error.may_have_applied() || error.has_status(&[400, 409, 412]) => {
                    Some(error)
                }
                Err(error) => return Err(error),
            };
            let concerned = [&leaving[..], &joining[..]].concat();
            let present = self.members(group, Some(&concerned)).await;
            let present =
                present.map_err(|unread| error.clone().unwrap_or(unread.in_doubt_if(true)))?;
            leaving.retain(|id| present.contains(id));
            joining.retain(|id| !present.contains(id));
            let left = leaving.len() + joining.len();
            let Some(error) = error.filter(|_| left > 0) else {
                let why = format!("the server accepted it, but {left} of them are still members");
                return if left == 0 { Ok(()) } else { Err(not_applied(why)) };
            };
            // A refusal that the group's present members do not explain would come again.
            let is_explained = left < concerned.len() && error.partial().is_none();
            if is_last_try
                || !(is_explained || error.may_have_applied() || error.has_status(&[412]))
            {
                return Err(error);
            }
            is_last_try = true;
        }
        Ok(())
    }

    async fn send_members(
        &self,
        group: usize,
        leaving: &[String],
        joining: &[String],
    ) -> Result<()> {
        if self.can_patch().await? {
            let removals = leaving.iter().cloned().map(Step::Remove);
            let steps = removals.chain(joining.iter().map(|id| Step::add(id))).collect();
            let (descriptor, id) = (self.subject(group).1.descriptor, self.id(group)?);
            match self.remote.patch_in_parts(descriptor, &id, steps, None).await {
                Err(error) if self.learns_that_patch_is_refused(&error) => {}
                Err(error) if error.has_status(&[400]) && !leaving.is_empty() => {
                    let hint = "a server that takes no filter in a path needs a profile";
                    return Err(error.with_detail(|said| format!("{said} ({hint})")));
                }
                outcome => return outcome,
            }
        }
        let concerned: HashSet<&str> = leaving.iter().chain(joining).map(String::as_str).collect();
        let change = |resource: &mut Value| {
            let shown = resource["members"].as_array().into_iter().flatten();
            let others =
                shown.filter(|member| member_id(member).is_none_or(|id| !concerned.contains(id)));
            let members: Value =
                others.cloned().chain(joining.iter().map(|id| json!({ "value": id }))).collect();
            resource["members"] = members;
        };
        self.put(group, &change).await.map(drop)
    }

    /// The group's members. Where the server hides them, only those `among` these are found.
    async fn members(&self, group: usize, among: Option<&[String]>) -> Result<HashSet<String>> {
        let (descriptor, ids) = (self.subject(group).1.descriptor, [self.id(group)?]);
        let shown = self.remote.members_of(descriptor, &ids, among, 1).await?.pop().transpose()?;
        Ok(member_ids(&shown.unwrap_or_default()).map(str::to_owned).collect())
    }
}

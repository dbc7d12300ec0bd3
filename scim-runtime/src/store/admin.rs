//! What an application asks of a ready-made store beyond single resources.

use std::collections::HashSet;

use crate::error::Result;
use crate::model::GroupMembership;
use crate::service::Context;

/// The calls that both ready-made stores offer beside [`Handler`](crate::service::Handler).
pub trait Store: Send + Sync {
    /// The tenants that have a resource, sorted. The default tenant is the empty string.
    fn tenants(&self) -> impl Future<Output = Result<Vec<String>>> + Send;

    /// Deletes up to `limit` resources (0 counts as 1) of the context's tenant, of any type, groups first. Returns
    /// how many, which is 0 once none is left. Each deletion leaves its events.
    fn purge_batch(
        &self,
        context: &Context,
        limit: usize,
    ) -> impl Future<Output = Result<usize>> + Send;

    /// The id and the name of each group that has one of these ids as a member.
    #[doc(hidden)]
    fn direct_groups(
        &self,
        context: &Context,
        ids: &[String],
    ) -> impl Future<Output = Result<Vec<(String, Option<String>)>>> + Send;

    /// Deletes every resource of the context's tenant, in batches between which other writes go
    /// on, and returns how many. If it is cut short, call it again. Revoke the tenant's tokens first.
    fn purge(&self, context: &Context) -> impl Future<Output = Result<usize>> + Send {
        async move {
            let mut total = 0;
            loop {
                match self.purge_batch(context, 100).await? {
                    0 => return Ok(total),
                    deleted => total += deleted,
                }
            }
        }
    }

    /// The groups that a resource is in, each once and the nearest first. The `type` is `direct`, or
    /// `indirect` for one that it is in only through other groups. Groups may form cycles.
    fn groups_of(
        &self,
        context: &Context,
        id: &str,
    ) -> impl Future<Output = Result<Vec<GroupMembership>>> + Send {
        async move {
            let (mut seen, mut groups) = (HashSet::from([id.to_owned()]), Vec::new());
            let (mut level, mut kind) = (vec![id.to_owned()], "direct");
            while !level.is_empty() {
                let mut found = self.direct_groups(context, &level).await?;
                found.retain(|(id, _)| seen.insert(id.clone()));
                found.sort_unstable();
                level = found.iter().map(|(id, _)| id.clone()).collect();
                groups.extend(found.into_iter().map(|(id, display)| GroupMembership {
                    value: Some(id),
                    display,
                    kind: Some(kind.into()),
                    reference: None,
                }));
                kind = "indirect";
            }
            Ok(groups)
        }
    }
}

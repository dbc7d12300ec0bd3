//! A whole listing as a stream: pages followed, members filled in and matches checked.

use std::sync::Arc;

use futures_util::stream::{self, BoxStream, StreamExt, TryStreamExt};
use scim_runtime::message::RawResource;
use scim_runtime::schema::AttributePath;

use super::members::Memberships;
use super::pages::Pages;
use super::selection::{Selection, is_unreliable};
use crate::error::{Error, ErrorKind, Result};
use crate::json::is_blank;
use crate::remote::server::Remote;

struct Run {
    remote: Arc<Remote>,
    selection: Selection,
    pages: Pages,
    /// Those of the filter's attributes that the server may not show.
    unreliable: Vec<AttributePath>,
    sent_whole_filter: bool,
    hidden: Option<Memberships>,
}

impl Remote {
    pub fn list(self: Arc<Self>, selection: Selection) -> BoxStream<'static, Result<RawResource>> {
        let pages = |run: Run| {
            stream::try_unfold(run, |mut run| async move {
                let page = run.next().await?;
                Ok::<_, Error>(page.map(|page| (stream::iter(page).map(Ok), run)))
            })
        };
        stream::once(Run::open(self, selection))
            .map_ok(pages)
            .try_flatten()
            .try_flatten()
            .fuse()
            .boxed()
    }
}

impl Run {
    async fn open(remote: Arc<Remote>, selection: Selection) -> Result<Self> {
        let (config, check) = (remote.config().await?, selection.check.as_ref());
        let mut paths = check.map(|check| check.paths()).unwrap_or_default();
        let filter = check.filter(|_| config.filter() != Some(false)).and_then(|check| {
            if remote.profile.equality_filters {
                check.equalities()
            } else {
                Some(check.filter.clone())
            }
        });
        let sent_whole_filter = filter.as_ref() == check.map(|check| &check.filter);
        let scope = selection.scope.showing(&paths, selection.descriptor);
        let filter = filter.map(|filter| filter.to_string());
        let mut pages =
            remote.pages(selection.descriptor, filter, &scope, selection.page_size).await?;
        pages.posted = selection.posted;
        if let Some(attribute) = selection.sort {
            if config.sort() == Some(false) {
                return Err(Error::invalid("the server does not sort"));
            }
            pages.request = pages.request.with_sort(attribute, selection.descending);
        }
        paths.retain(is_unreliable);
        Ok(Self { remote, selection, pages, unreliable: paths, sent_whole_filter, hidden: None })
    }

    async fn next(&mut self) -> Result<Option<Vec<RawResource>>> {
        let Some(page) = self.pages.next(&self.remote.connection).await? else { return Ok(None) };
        let descriptor = self.selection.descriptor;
        let mut matches = Vec::with_capacity(page.len());
        for resource in page {
            let mut resource = resource.normalized(descriptor);
            // Members may cost a request, which is wasted on a resource that cannot match.
            if self.unreliable.is_empty() && !self.holds(&resource) {
                continue;
            }
            if self.selection.scope.members {
                self.remote.fill_members(descriptor, &mut resource, &mut self.hidden).await?;
            }
            if self.unreliable.is_empty() || self.matches(&resource).await? {
                matches.push(resource);
            }
        }
        Ok(Some(matches))
    }

    fn holds(&self, resource: &RawResource) -> bool {
        self.selection.check.as_ref().is_none_or(|check| (check.holds)(resource))
    }

    /// Where a resource does not show what the filter asks about, only the server can know.
    async fn matches(&self, resource: &RawResource) -> Result<bool> {
        let is_unseen = |path: &&AttributePath| {
            let whole = resource.get(path.attribute().name());
            let part = path.sub_attribute().filter(|_| !path.attribute().is_multi_valued());
            whole
                .and_then(|json| part.map_or(Some(json), |sub| json.get(sub.name())))
                .is_none_or(is_blank)
        };
        let Some(unseen) = self.unreliable.iter().find(is_unseen) else {
            return Ok(self.holds(resource));
        };
        if self.sent_whole_filter && self.remote.obeys_filters(self.selection.descriptor).await? {
            return Ok(true);
        }
        // An empty list that was asked for is an answer, but a missing date is not.
        let scope = &self.selection.scope;
        let was_asked_for = match unseen.attribute().name() {
            "members" => scope.members,
            "groups" => scope.attributes.is_empty() && scope.excluded.is_empty(),
            _ => false,
        };
        was_asked_for.then(|| self.holds(resource)).ok_or_else(|| {
            let why = format!("the server neither applies the filter nor shows {unseen}");
            Error::new(ErrorKind::Incomplete, why)
        })
    }
}

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use futures_util::stream::{BoxStream, Stream, StreamExt, TryStreamExt};
use http::StatusCode;
use scim_runtime::message::RawResource;
use scim_runtime::schema::PathOf;
use scim_runtime::{Filter, Projection, ScimResource};

use crate::error::{Error, ErrorKind, Result};
use crate::remote::{Check, Remote, Scope, Selection};

/// The resources of a list or a search, as a [`Stream`] that fetches pages as it is read. Set it up
/// before reading it.
///
/// It ends without an error only if it was complete. Each resource comes once.
///
/// A filter of another resource does not compile:
///
/// ```compile_fail,E0308
/// # use scim_runtime::model::{Group, User};
/// # fn example(client: scim_client::Client) {
/// client.list::<Group>().matching(User::ACTIVE.eq(true));
/// # }
/// ```
#[must_use = "a listing does nothing until it is read"]
pub struct Listing<R> {
    remote: Arc<Remote>,
    selection: Selection,
    filter: Option<Filter<R>>,
    resources: Option<BoxStream<'static, Result<RawResource>>>,
}

impl<R: ScimResource> Listing<R> {
    pub(super) fn new(remote: Arc<Remote>, posted: bool) -> Self {
        let selection = Selection { posted, ..Selection::all(R::descriptor()) };
        Self { remote, selection, filter: None, resources: None }
    }

    /// Keeps the resources for which this filter holds, too. The client checks each itself, in
    /// case the server ignores the filter.
    pub fn matching(mut self, filter: Filter<R>) -> Self {
        self.filter = self.filter.into_iter().chain([filter]).reduce(Filter::and);
        self
    }

    /// Has the server sort by this attribute, ascending.
    pub fn sorted_by(mut self, attribute: impl PathOf<R>) -> Self {
        self.selection.sort = Some(attribute.attribute_path());
        self
    }

    /// Reverses the order of [`sorted_by`](Self::sorted_by).
    pub fn descending(mut self) -> Self {
        self.selection.descending = true;
        self
    }

    /// Asks only for these attributes, and those that the filter needs.
    pub fn projected(mut self, projection: &Projection<R>) -> Self {
        self.selection.scope = scope(projection);
        self
    }

    /// How many resources to ask for at a time. By default it is the server's limit up to 1,000,
    /// or 100 if it announces none.
    pub fn page_size(mut self, resources: usize) -> Self {
        self.selection.page_size = Some(resources);
        self
    }

    /// The next resource, or `None` after the last.
    pub async fn try_next(&mut self) -> Result<Option<R>> {
        self.next().await.transpose()
    }

    /// Every resource, or the first error.
    pub async fn all(self) -> Result<Vec<R>> {
        self.try_collect().await
    }

    /// The only resource, if there is any. Several are an error.
    pub async fn one(mut self) -> Result<Option<R>> {
        let Some(first) = self.try_next().await? else { return Ok(None) };
        match self.try_next().await? {
            Some(_) => Err(Error::new(ErrorKind::Ambiguous, "more than one resource matches")),
            None => Ok(Some(first)),
        }
    }

    fn start(&mut self) -> BoxStream<'static, Result<RawResource>> {
        let check = self.filter.take().map(|filter| Check {
            filter: filter.expr().clone(),
            // One that cannot be read is kept, so that its error is seen.
            holds: Box::new(move |raw| raw.clone().read().ok().is_none_or(|r| filter.matches(&r))),
        });
        let selection = std::mem::replace(&mut self.selection, Selection::all(R::descriptor()));
        Arc::clone(&self.remote).list(Selection { check, ..selection })
    }
}

impl<R: ScimResource> Stream for Listing<R> {
    type Item = Result<R>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<R>>> {
        let resources = self.resources.take().unwrap_or_else(|| self.start());
        let next = self.resources.insert(resources).poll_next_unpin(context);
        next.map(|next| next.map(|resource| read(resource?)))
    }
}

impl<R> fmt::Debug for Listing<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listing").field("of", self.selection.descriptor).finish_non_exhaustive()
    }
}

pub(super) fn scope<R: ScimResource>(projection: &Projection<R>) -> Scope {
    let members = "members".parse::<R::Path>().is_ok_and(|members| projection.keeps(members));
    Scope {
        attributes: projection.attributes(),
        excluded: projection.excluded_attributes(),
        members,
    }
}

pub(super) fn read<R: ScimResource>(resource: RawResource) -> Result<R> {
    let json = resource.to_json();
    resource.read().map_err(|fault| misfit(&json, &fault))
}

fn misfit(json: &[u8], fault: &scim_runtime::Error) -> Error {
    let resource = RawResource::from_json(json).unwrap_or_default();
    let detail =
        format!("the resource {:?} cannot be read: {fault}", resource.id().unwrap_or_default());
    Error::new(ErrorKind::Unreadable, detail).with_reply(StatusCode::OK, json)
}

//! Reading resources as the server shows them.

use http::Method;
use scim_runtime::message::{RawResource, SearchRequest};
use scim_runtime::schema::Descriptor;

use super::pager::Pager;
use super::pages::Pages;
use super::selection::Scope;
use crate::connection::Call;
use crate::error::Result;
use crate::json::{Key, equality, name_attribute};
use crate::remote::server::Remote;

const USUAL_PAGE: usize = 100;
const LARGEST_PAGE: usize = 1_000;

fn projected(scope: &Scope) -> SearchRequest {
    SearchRequest::default().with_projection(&scope.attributes, &scope.excluded)
}

impl Remote {
    pub async fn fetch(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        scope: &Scope,
    ) -> Result<RawResource> {
        let plain = Call::new(Method::GET, self.path(descriptor, id).await?);
        let call = Call {
            query: projected(scope).to_query_string(),
            ..Call::new(Method::GET, &plain.path)
        };
        let reply = match self.connection.send(&call).await {
            Err(error) if error.has_status(&[400, 501]) && !call.query.is_empty() => {
                self.connection.send(&plain).await
            }
            reply => reply,
        };
        let reply = reply?;
        self.resource_in(&reply, descriptor).await.or_else(|error| {
            // Some servers take a projection to the letter, and leave out the id.
            let mut values =
                reply.read(RawResource::from_json)?.normalized(descriptor).into_object();
            let is_part = !call.query.is_empty()
                && values.keys().any(|name| descriptor.attribute(name).is_some());
            values.insert("id".into(), id.into());
            if is_part { Ok(values.into()) } else { Err(error) }
        })
    }

    pub(super) async fn pages(
        &self,
        descriptor: &'static Descriptor,
        filter: Option<String>,
        scope: &Scope,
        size: Option<usize>,
    ) -> Result<Pages> {
        let config = self.config().await?;
        let most = config.max_page_size().into_iter().chain(config.max_results()).min();
        let size = size.unwrap_or(most.map_or(USUAL_PAGE, |_| LARGEST_PAGE));
        // A page of one could not overlap the next.
        let size = size.max(2).min(most.unwrap_or(usize::MAX));
        let pager = Pager::new(Some(size), config.cursors() == Some(true));
        let request = filter.into_iter().fold(projected(scope), SearchRequest::with_filter);
        Ok(Pages { endpoint: self.endpoint(descriptor).await?, request, posted: false, pager })
    }

    /// All that the server gives for `filter`, unchecked.
    pub async fn fetch_all(
        &self,
        descriptor: &'static Descriptor,
        filter: Option<String>,
        scope: &Scope,
    ) -> Result<Vec<RawResource>> {
        let all = self.fetch_as_sent(descriptor, filter, scope).await?;
        Ok(all.into_iter().map(|resource| resource.normalized(descriptor)).collect())
    }

    /// The same, not normalized.
    pub async fn fetch_as_sent(
        &self,
        descriptor: &'static Descriptor,
        filter: Option<String>,
        scope: &Scope,
    ) -> Result<Vec<RawResource>> {
        self.pages(descriptor, filter, scope, None).await?.all(&self.connection).await
    }

    /// The resources that have `key`. Where the server cannot filter by it, all are read.
    pub async fn look_up(
        &self,
        descriptor: &'static Descriptor,
        key: Key<'_>,
    ) -> Result<Vec<RawResource>> {
        let filters = self.config().await?.filter() != Some(false);
        let filter = filters.then(|| equality(key.attribute.name(), key.text));
        let mut found = match self.fetch_all(descriptor, filter, &Scope::plain()).await {
            Err(error) if filters && error.has_status(&[400, 403, 501]) => {
                self.fetch_all(descriptor, None, &Scope::plain()).await?
            }
            found => found?,
        };
        found.retain(|resource| key.is_in(resource));
        Ok(found)
    }

    /// Whether the server gives nothing for a filter that nothing matches. Ask only when it has
    /// some resource of this type.
    pub(super) async fn obeys_filters(&self, descriptor: &'static Descriptor) -> Result<bool> {
        let probe = async {
            let name = name_attribute(descriptor).map_or("id", |attribute| attribute.name());
            let filter = equality(name, &format!("{:032x}", fastrand::u128(..)));
            let mut pages = self.pages(descriptor, Some(filter), &Scope::plain(), Some(2)).await?;
            match pages.next(&self.connection).await {
                // It read the filter, or it could not have refused it.
                Err(error) if error.has_status(&[400, 404]) => Ok(true),
                page => Ok(page?.is_none_or(|page| page.is_empty())),
            }
        };
        self.obeys_filters.get_or_try_init(|| probe).await.copied()
    }
}

//! A handler as a team would write one: no patch visitor, and pages by index only.

use std::sync::{Arc, Mutex};

use scim_runtime::Result;
use scim_runtime::message::SearchRequest;
use scim_runtime::prelude::*;
use tokio::task::yield_now;

/// It notes its calls, and yields in each so that requests interleave.
#[derive(Clone, Default)]
pub struct Plain {
    store: MemoryStore,
    calls: Arc<Mutex<Vec<String>>>,
    longest_page: Option<usize>,
}

impl Plain {
    pub fn with_longest_page(length: usize) -> Self {
        Self { longest_page: Some(length), ..Self::default() }
    }

    /// The calls since this was last asked.
    pub fn calls(&self) -> Vec<String> {
        std::mem::take(&mut self.calls.lock().unwrap())
    }

    async fn note(&self, call: impl Into<String>) {
        self.calls.lock().unwrap().push(call.into());
        yield_now().await;
    }
}

impl<R: ScimResource> Handler<R> for Plain {
    async fn create(&self, context: &Context, resource: R) -> Result<R> {
        self.note("create").await;
        self.store.create(context, resource).await
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<R>> {
        self.note("get").await;
        self.store.get(context, id).await
    }

    async fn list(&self, context: &Context, query: &Query<R>) -> Result<Page<R>> {
        let filter = query.filter().map(|filter| format!(" where {filter}")).unwrap_or_default();
        let sort = query.sort().map(|sort| format!(" by {}", sort.path())).unwrap_or_default();
        let page = query.limit().map(|limit| format!(" {}+{limit}", query.offset()));
        self.note(format!("list {}{filter}{sort}{}", R::NAME, page.unwrap_or_default())).await;

        let matching = query.filter().cloned().map_or_else(Query::all, Query::matching);
        let mut all = self.store.list(context, &matching).await?.into_resources();
        if let Some(sort) = query.sort() {
            let request = SearchRequest::from_query_string(&format!("sortBy={}", sort.path()))?;
            all = Query::resolve(&request, &Rules::default())?.apply(all).into_resources();
            if sort.is_descending() {
                all.reverse();
            }
        }
        let total = all.len();
        let limit = query.limit().into_iter().chain(self.longest_page).min().unwrap_or(total);
        Ok(Page::new(all.into_iter().skip(query.offset()).take(limit).collect(), total))
    }

    async fn replace(
        &self,
        context: &Context,
        id: &str,
        new: R,
        version: Option<&str>,
    ) -> Result<R> {
        self.note("replace").await;
        self.store.replace(context, id, new, version).await
    }

    async fn delete(&self, context: &Context, id: &str, version: Option<&str>) -> Result<()> {
        self.note("delete").await;
        Handler::<R>::delete(&self.store, context, id, version).await
    }
}

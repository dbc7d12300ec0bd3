//! Nesting the service in an axum application.

use axum::Router;
use axum::extract::OriginalUri;
use http::request::Parts;

use super::base_url::Prefix;
use crate::service::running::Service;

impl Service {
    /// A router that serves SCIM under `prefix`, such as `/scim/v2`, to merge into your own.
    ///
    /// # Panics
    /// As [`Router::nest_service`] does, if `prefix` is not a valid route.
    pub fn into_router<S: Clone + Send + Sync + 'static>(self, prefix: &str) -> Router<S> {
        match prefix.trim_end_matches('/') {
            "" => Router::new().fallback_service(self),
            prefix => Router::new().nest_service(prefix, self),
        }
    }
}

/// Notes what the routers above took off the path, which belongs in `meta.location`.
pub(crate) fn note_prefix(mut head: Parts) -> Parts {
    let original = head.extensions.get::<OriginalUri>().map(|uri| uri.path().trim_end_matches('/'));
    if let Some(prefix) =
        original.and_then(|path| path.strip_suffix(head.uri.path().trim_end_matches('/')))
    {
        let prefix = Prefix(prefix.to_owned());
        head.extensions.insert(prefix);
    }
    head
}

//! From a request to its response.

use std::sync::Arc;

use http::request::Parts;
use http::{Request, Response};
use tracing::Instrument;

use super::base_url::inferred_base_url;
use super::reply;
use crate::error::{Quoted, Result};
use crate::service::handler::{Caller, Identity};
use crate::service::operation::{Session, contain};
use crate::service::running::Service;

impl Service {
    /// Answers one request. Its path is relative to the base URL, or starts with that URL's path.
    /// Every failure, a handler's panic included, becomes a SCIM error reply.
    pub async fn handle<B: AsRef<[u8]> + Send>(&self, request: Request<B>) -> Response<String> {
        let (head, body) = request.into_parts();
        self.respond(head, async move { Ok(body) }).await
    }

    /// `body` is awaited only once the client has been authenticated.
    pub(super) async fn respond<B: AsRef<[u8]> + Send>(
        &self,
        head: Parts,
        body: impl Future<Output = Result<B>> + Send,
    ) -> Response<String> {
        use tracing::field::Empty;
        // Not the query string, whose filter may hold personal data.
        let span = tracing::info_span!("scim", method = %head.method, path = %Quoted(head.uri.path()), status = Empty);
        let answer = async {
            let identity = self.0.authenticator.authenticate(&head).await?;
            let body = body.await?;
            let body = body.as_ref();
            self.session(head, identity).route(body).await
        };
        let outcome = contain(answer).instrument(span.clone()).await;
        let response = outcome.unwrap_or_else(|error| reply::error(&error, &self.0.rules));
        span.record("status", response.status().as_u16());
        span.in_scope(|| tracing::debug!("answered"));
        response
    }

    fn session(&self, head: Parts, identity: Identity) -> Session<'_> {
        let base_url = self.0.base_url.clone().unwrap_or_else(|| inferred_base_url(&head));
        let Parts { method, uri, headers, extensions, .. } = head;
        let caller = Arc::new(Caller { identity, headers, extensions });
        Session { provider: &self.0, caller, method, uri, base_url }
    }
}

//! The service as a `tower::Service`.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::pin;
use std::task::{Context, Poll};

use bytes::{Buf, BufMut};
use http::{Request, Response};
use http_body::Body;

use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::patch::BoxFuture;
use crate::service::running::Service;

impl<B: Body + Send + 'static> tower_service::Service<Request<B>> for Service {
    type Response = Response<String>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let (head, body) = request.into_parts();
        #[cfg(feature = "axum")]
        let head = super::axum::note_prefix(head);
        let service = self.clone();
        Box::pin(
            async move { Ok(service.respond(head, read(body, service.0.rules.limits())).await) },
        )
    }
}

/// Stops at the limit, whatever length was announced.
async fn read<B: Body>(body: B, limits: &Limits) -> Result<Vec<u8>> {
    limits.check_body(usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX))?;
    let mut body = pin!(body);
    let mut bytes = Vec::new();
    while let Some(frame) = poll_fn(|task| body.as_mut().poll_frame(task)).await {
        let frame = frame.map_err(|_| Error::syntax("the body could not be read to its end"))?;
        if let Ok(data) = frame.into_data() {
            limits.check_body(bytes.len().saturating_add(data.remaining()))?;
            bytes.put(data);
        }
    }
    Ok(bytes)
}

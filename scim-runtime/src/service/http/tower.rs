//! The service as a `tower::Service`.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use bytes::{Buf, BufMut};
use http::{Request, Response};
use http_body::Body;

use super::lease::Lease;
use super::respond::{Exchange, Received};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::patch::BoxFuture;
use crate::service::operation::{Session, contain};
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
        Box::pin(async move {
            let (exchange, verdict) = Exchange::open(&service.0, head, None).await;
            let received = match verdict {
                // What is public takes no body, and a stranger gets no turn.
                Ok(()) if !exchange.session.authenticated => Ok(Received::default()),
                Ok(()) => contain(read(body, &exchange.session)).await,
                Err(refusal) => Err(refusal),
            };
            Ok(exchange.answer(received).await)
        })
    }
}

/// The bytes of a body that are read before it may have to wait.
const STARTED: usize = 16 << 10;

/// Stops at the limit, whatever length was announced. A body that turns out large waits for its
/// turn before more is read, so that the rest stays with its sender.
async fn read<B: Body>(body: B, session: &Session) -> Result<Received> {
    let limits = session.rules.limits();
    let announced = usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX);
    limits.check_body(announced)?;
    let mut body = pin!(body);
    let (mut bytes, mut lease) = (Vec::new(), None::<Lease>);
    while append(body.as_mut(), &mut bytes, limits).await? {
        // Only a sender that has got going is given the turn.
        let length = if bytes.len() > STARTED { announced.max(bytes.len()) } else { 0 };
        if let Some(lease) = &lease {
            lease.note_progress(bytes.len());
        } else if let Some(turn) = session.turn_for(length).await {
            bytes.reserve_exact(length - bytes.len());
            lease = Some(Lease::new(turn, bytes.len()));
        }
    }
    let turn = match lease.and_then(Lease::keep) {
        Some(turn) => Some(turn),
        None => session.turn_for(bytes.len()).await,
    };
    Ok(Received { bytes, _turn: turn })
}

/// Appends the next frame, and says whether there was one.
async fn append<B: Body>(
    mut body: Pin<&mut B>,
    bytes: &mut Vec<u8>,
    limits: &Limits,
) -> Result<bool> {
    let Some(frame) = poll_fn(|task| body.as_mut().poll_frame(task)).await else {
        return Ok(false);
    };
    let frame = frame.map_err(|_| Error::syntax("the body could not be read to its end"))?;
    if let Ok(data) = frame.into_data() {
        limits.check_body(bytes.len().saturating_add(data.remaining()))?;
        bytes.put(data);
    }
    Ok(true)
}

use futures_util::future::BoxFuture;
use http::{Request, Response};

use crate::error::Cause;

/// Sends one HTTP request. The client does the rest: tokens, retries and the time limit.
pub trait Transport: Send + Sync + 'static {
    /// Gives the reply, whatever its status. It must not follow a redirect, which could take the
    /// token elsewhere, and should stop reading a body that exceeds `reply_limit` bytes.
    fn send(
        &self,
        request: Request<Vec<u8>>,
        reply_limit: usize,
    ) -> impl Future<Output = Result<Response<Vec<u8>>, TransportError>> + Send;
}

/// Why a [`Transport`] has no reply.
#[derive(Debug)]
#[non_exhaustive]
pub enum TransportError {
    /// The server cannot have received the request, so it is safe to send again.
    NotSent(Cause),
    /// The server may have received the request.
    Lost(Cause),
    /// The reply's body exceeds the limit.
    TooLarge,
}

type Exchange<'a> = BoxFuture<'a, Result<Response<Vec<u8>>, TransportError>>;

pub(crate) trait AnyTransport: Send + Sync {
    fn exchange(&self, request: Request<Vec<u8>>, reply_limit: usize) -> Exchange<'_>;
}

impl<T: Transport> AnyTransport for T {
    fn exchange(&self, request: Request<Vec<u8>>, reply_limit: usize) -> Exchange<'_> {
        Box::pin(self.send(request, reply_limit))
    }
}

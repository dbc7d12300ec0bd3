//! The default transport.

use std::sync::Arc;

use http::{Request, Response};
use rustls_platform_verifier::BuilderVerifierExt;

use super::interface::{Transport, TransportError};
use crate::error::Cause;

struct Network(reqwest::Client);

pub(crate) fn network(tls: bool, loopback: bool) -> Result<impl Transport, Cause> {
    // Named here, since installing a provider for the process is the application's business.
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but needs only a C compiler"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = rustls::ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()?;
    // Plain HTTP must work on a system that has no root certificates.
    let config = match tls {
        true => config.with_platform_verifier()?,
        false => config.with_root_certificates(rustls::RootCertStore::empty()),
    };
    let builder = reqwest::Client::builder()
        .tls_backend_preconfigured(config.with_no_client_auth())
        .redirect(reqwest::redirect::Policy::none());
    // A proxy from the environment would take the token off the machine.
    Ok(Network(if loopback { builder.no_proxy() } else { builder }.build()?))
}

impl Transport for Network {
    async fn send(
        &self,
        request: Request<Vec<u8>>,
        reply_limit: usize,
    ) -> Result<Response<Vec<u8>>, TransportError> {
        let mut reply =
            self.0.execute(request.try_into().map_err(failure)?).await.map_err(failure)?;
        let mut whole = Response::new(Vec::new());
        *whole.status_mut() = reply.status();
        *whole.headers_mut() = reply.headers().clone();
        while let Some(chunk) = reply.chunk().await.map_err(failure)? {
            if whole.body().len() + chunk.len() > reply_limit {
                return Err(TransportError::TooLarge);
            }
            whole.body_mut().extend_from_slice(&chunk);
        }
        Ok(whole)
    }
}

fn failure(error: reqwest::Error) -> TransportError {
    let unsent = error.is_connect() || error.is_builder();
    // The URL's filter may hold personal data.
    let cause = error.without_url().into();
    if unsent { TransportError::NotSent(cause) } else { TransportError::Lost(cause) }
}

use http::{Request, Response};
use scim_runtime::service::{Identity, Service};

use super::interface::{Transport, TransportError};

/// A service in this process, called as an identity that needs no authentication.
pub(crate) struct InProcess(pub Service, pub Identity);

impl Transport for InProcess {
    async fn send(
        &self,
        request: Request<Vec<u8>>,
        _: usize,
    ) -> Result<Response<Vec<u8>>, TransportError> {
        Ok(self.0.handle_as(self.1.clone(), request).await.map(String::into_bytes))
    }
}

//! Writes that are one request.

use http::{Method, StatusCode};
use scim_runtime::message::RawResource;
use scim_runtime::schema::Descriptor;

use crate::connection::Call;
use crate::error::{Error, Result};
use crate::remote::read::Scope;
use crate::remote::server::Remote;

impl Remote {
    /// The value for `If-Match`. A server without it would ignore the header, so there the
    /// version is compared just before the write.
    pub(super) async fn precondition(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        version: Option<&str>,
    ) -> Result<Option<String>> {
        let Some(version) = version else { return Ok(None) };
        if self.config().await?.etag() != Some(false) {
            return Ok(Some(version.to_owned()));
        }
        match self.fetch(descriptor, id, &Scope::plain()).await?.version() {
            Some(current) if current == version => Ok(None),
            Some(_) => {
                let detail = "the resource has changed since it was read";
                Err(Error::refused(
                    scim_runtime::Error::new(StatusCode::PRECONDITION_FAILED, detail),
                    &[],
                ))
            }
            None => Err(Error::invalid("the server keeps no versions to compare")),
        }
    }

    /// A PUT or PATCH. Gives the resource if the reply has it.
    pub(super) async fn update(
        &self,
        method: Method,
        descriptor: &'static Descriptor,
        id: &str,
        body: Vec<u8>,
        version: Option<String>,
    ) -> Result<Option<RawResource>> {
        let call = Call { body, version, ..Call::new(method, self.path(descriptor, id).await?) };
        let reply = self.connection.send(&call).await?;
        match self.resource_in(&reply, descriptor).await {
            // A page from a proxy or a sign-in form says nothing of the write.
            Err(error) if !is_acknowledgement(error.body()) => Err(error),
            resource => Ok(resource.ok()),
        }
    }

    pub async fn delete(
        &self,
        descriptor: &'static Descriptor,
        id: &str,
        version: Option<&str>,
    ) -> Result<()> {
        let version = self.precondition(descriptor, id, version).await?;
        let call = Call { version, ..Call::new(Method::DELETE, self.path(descriptor, id).await?) };
        match self.connection.send(&call).await {
            // An earlier try, whose reply was lost, has deleted it.
            Err(error) if error.has_status(&[404]) && error.may_have_applied() => Ok(()),
            reply => {
                let reply = reply?;
                let acknowledged = reply.read(|body| Ok(is_acknowledgement(body)))?;
                acknowledged.then_some(()).ok_or_else(|| reply.unreadable("it is a web page"))
            }
        }
    }
}

fn is_acknowledgement(body: &[u8]) -> bool {
    !body.trim_ascii_start().starts_with(b"<")
}

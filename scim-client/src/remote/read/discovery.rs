//! `/Schemas` and `/ResourceTypes`, and the paths that follow from them.

use scim_runtime::message::{RawResource, SearchRequest};
use scim_runtime::schema::Descriptor;

use super::pager::Pager;
use super::pages::Pages;
use crate::connection::resource_path;
use crate::error::Result;
use crate::json::text;
use crate::remote::server::{Remote, optional};

impl Remote {
    pub async fn documents(&self, endpoint: &str) -> Result<Vec<RawResource>> {
        let (request, pager) = (SearchRequest::default(), Pager::new(None, false));
        Pages { endpoint: endpoint.into(), request, posted: false, pager }
            .all(&self.connection)
            .await
    }

    /// No documents if discovery is off or the server has none.
    pub async fn documents_if_any(&self, endpoint: &str) -> Result<Vec<RawResource>> {
        if !self.discovers {
            return Ok(Vec::new());
        }
        Ok(optional(self.documents(endpoint).await)?.unwrap_or_default())
    }

    /// The type's own endpoint, unless the server announces just one for its schema, elsewhere.
    pub async fn endpoint(&self, descriptor: &'static Descriptor) -> Result<String> {
        // Every call passes here, so an outage in discovery comes before any write.
        self.config().await?;
        let types = self.resource_types.get_or_try_init(|| self.documents_if_any("/ResourceTypes"));
        let announced = |kind: &RawResource| {
            text(kind, "schema").filter(|urn| urn.eq_ignore_ascii_case(descriptor.schema()))?;
            self.connection.base.endpoint(text(kind, "endpoint")?)
        };
        let endpoints: Vec<_> = types.await?.iter().filter_map(announced).collect();
        Ok(match &endpoints[..] {
            // More in front is the server's idea of its base path, which a proxy may have changed.
            [only] if !only.ends_with(descriptor.endpoint()) => only.clone(),
            _ => descriptor.endpoint().to_owned(),
        })
    }

    /// A singleton needs no id.
    pub async fn path(&self, descriptor: &'static Descriptor, id: &str) -> Result<String> {
        let endpoint = self.endpoint(descriptor).await?;
        if descriptor.is_singleton() { Ok(endpoint) } else { resource_path(&endpoint, id) }
    }
}

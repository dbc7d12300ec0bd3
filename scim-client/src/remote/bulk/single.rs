//! A bulk operation as a request of its own.

use http::{Method, StatusCode};
use scim_runtime::Rules;
use scim_runtime::message::{BulkResult, RawResource, ResourceTree};

use super::item::Item;
use crate::error::{Error, Result};
use crate::remote::read::Scope;
use crate::remote::server::Remote;

impl Item<'_> {
    pub async fn send_alone(&self, remote: &Remote) -> Result<BulkResult> {
        let (descriptor, id, version) = (self.descriptor, &self.id, self.operation.version());
        let resource = match *self.method {
            Method::POST => Some(remote.create(descriptor, self.resource()).await?),
            Method::PUT => remote.replace(descriptor, id, self.resource(), version).await?,
            Method::PATCH => {
                let operations = self.patch_operations();
                let operations =
                    operations.ok_or_else(|| Error::invalid("data: expected a PatchOp"))?;
                remote.patch(descriptor, id, operations, version).await?
            }
            Method::DELETE => remote.delete(descriptor, id, version).await.map(|()| None)?,
            _ if self.json["maxResourceLevel"] == 0 => {
                let found = remote.get(descriptor, id, &Scope::all()).await?;
                let tree = ResourceTree::new(descriptor.name(), id, Ok(found.clone()));
                return Ok(self.success(remote, Some(&found)).with_tree(&tree, &Rules::default()));
            }
            _ => return Err(Error::invalid("only a bulk request can follow references")),
        };
        Ok(self.success(remote, resource.as_ref()))
    }

    pub fn success(&self, remote: &Remote, resource: Option<&RawResource>) -> BulkResult {
        let status = match (self.method, resource) {
            (&Method::POST, _) => StatusCode::CREATED,
            (_, Some(_)) => StatusCode::OK,
            (_, None) => StatusCode::NO_CONTENT,
        };
        let mut result = BulkResult::new(self.operation, Ok(status));
        if self.method != Method::POST {
            let path = self.json["path"].as_str().unwrap_or_default();
            result = result.with_location(remote.connection.base.join(path, ""));
        }
        if let Some(version) = resource.and_then(RawResource::version) {
            result = result.with_version(version);
        }
        resource.into_iter().fold(result, BulkResult::with_resource)
    }
}

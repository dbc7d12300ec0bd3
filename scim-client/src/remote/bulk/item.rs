//! One operation, ready to be sent in a part or by itself.

use std::collections::HashMap;

use http::Method;
use percent_encoding::percent_decode_str;
use scim_runtime::message::{BulkOperation, RawResource};
use scim_runtime::schema::Descriptor;
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::json::{member_ids, resolve_bulk_ids};
use crate::remote::server::Remote;

pub(super) struct Item<'a> {
    /// Its position in the request.
    pub index: usize,
    pub operation: &'a BulkOperation,
    pub method: &'a Method,
    pub descriptor: &'static Descriptor,
    /// Empty for a POST.
    pub id: String,
    /// The operation, with the ids that are known and the server's own path.
    pub json: Value,
}

impl<'a> Item<'a> {
    pub async fn new(
        remote: &Remote,
        (index, operation): (usize, &'a BulkOperation),
        types: &[&'static Descriptor],
        ids: &HashMap<&str, String>,
    ) -> Result<Self> {
        let (path, query) = operation.path().split_once('?').unwrap_or((operation.path(), ""));
        let (endpoint, id) =
            path.trim_matches('/').split_once('/').unwrap_or((path.trim_matches('/'), ""));
        let is_there = |kind: &&'static Descriptor| {
            kind.endpoint().trim_start_matches('/').eq_ignore_ascii_case(endpoint)
        };
        let descriptor = operation.descriptor().or(types.iter().copied().find(is_there));
        let (descriptor, method) = descriptor.zip(operation.method()).ok_or_else(|| {
            Error::invalid(format!("{path:?} is not the path of a known resource type"))
        })?;
        let id = percent_decode_str(id).decode_utf8_lossy();
        let known = id.strip_prefix("bulkId:").and_then(|name| ids.get(name));
        let id = known.cloned().unwrap_or(id.into_owned());
        let path = match *method {
            Method::POST => remote.endpoint(descriptor).await?,
            _ => remote.path(descriptor, &id).await?,
        };
        let mut json = json!(operation);
        json["path"] = if query.is_empty() { path } else { format!("{path}?{query}") }.into();
        if let Some(data) = json.get_mut("data") {
            resolve_bulk_ids(data, descriptor, &|name| ids.get(name).cloned());
        }
        Ok(Self { index, operation, method, descriptor, id, json })
    }

    pub fn bulk_id(&self) -> Option<&str> {
        self.json["bulkId"].as_str()
    }

    pub fn resource(&self) -> RawResource {
        RawResource::from(self.json["data"].as_object().cloned().unwrap_or_default())
            .into_request(self.descriptor)
    }

    pub fn patch_operations(&self) -> Option<&[Value]> {
        let mut members = self.json["data"].as_object()?.iter();
        members
            .find(|(key, _)| key.eq_ignore_ascii_case("Operations"))?
            .1
            .as_array()
            .map(Vec::as_slice)
    }

    /// Whether it must be split or rewritten, which only a request of its own can be.
    pub fn goes_alone(&self, remote: &Remote) -> bool {
        match *self.method {
            Method::PATCH => {
                self.patch_operations().is_some_and(|all| !remote.takes_whole(all, self.descriptor))
            }
            Method::POST | Method::PUT if self.descriptor.attribute("members").is_some() => {
                let body = self.resource();
                (self.method == Method::PUT || member_ids(&body).next().is_some())
                    && remote.refuses_members(self.descriptor, &body)
            }
            _ => false,
        }
    }
}

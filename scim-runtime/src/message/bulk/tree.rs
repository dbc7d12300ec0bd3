use http::StatusCode;
use serde_json::Value;

use crate::error::{Error, Result};
use crate::json::write::ObjectWriter;
use crate::message::error::Status;
use crate::message::lenient;
use crate::message::resource::RawResource;
use crate::rules::Rules;

/// The answer to a Bulk-Get: a resource, and those that it refers to.
#[derive(Debug, Clone)]
pub struct ResourceTree {
    id: String,
    resource_type: Option<String>,
    path: Option<String>,
    resource: Result<RawResource>,
    children: Vec<ResourceTree>,
}

impl ResourceTree {
    /// A resource, or the reason why it cannot be had.
    pub fn new(resource_type: &str, id: &str, resource: Result<RawResource>) -> Self {
        let resource_type = Some(resource_type.to_owned());
        Self { id: id.to_owned(), resource_type, path: None, resource, children: Vec::new() }
    }

    /// Adds a resource that the attribute at `path` refers to.
    #[must_use]
    pub fn with_child(mut self, path: impl ToString, child: Self) -> Self {
        self.children.push(Self { path: Some(path.to_string()), ..child });
        self
    }

    /// The resource's id.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The name of its type, unless the service could not tell.
    pub fn resource_type(&self) -> Option<&str> {
        self.resource_type.as_deref()
    }

    /// The parent's attribute that refers to it; `None` at the root.
    pub fn path(&self) -> Option<&str> {
        self.path.as_deref()
    }

    /// The resource, or the error of one that is missing or forbidden.
    pub fn resource(&self) -> Result<&RawResource, &Error> {
        self.resource.as_ref()
    }

    /// The resources that it refers to.
    pub fn children(&self) -> &[Self] {
        &self.children
    }

    /// The JSON parser bounds the depth.
    pub(super) fn read(json: Value) -> Result<Self> {
        let mut members = lenient::object(json)?;
        let resource = match lenient::status(&members).filter(|status| !status.is_success()) {
            Some(status) => Err(failure(status, lenient::get(&members, "response"))),
            None => {
                let json = lenient::take(&mut members, "resource").unwrap_or_default();
                Ok(RawResource::from_value(json)?)
            }
        };
        let children = lenient::take(&mut members, "children").into_iter().flat_map(lenient::items);
        let text = |name| lenient::text(&members, name).map(String::from);
        Ok(Self {
            id: text("resourceId").ok_or_else(|| Error::syntax("resourceId: expected a string"))?,
            resource_type: text("resourceType"),
            path: text("nodePath"),
            resource,
            children: children.map(Self::read).collect::<Result<_>>()?,
        })
    }

    pub(super) fn write(&self, rules: &Rules, out: &mut Vec<u8>) {
        let status = self.resource.as_ref().map_or_else(Error::status, |_| StatusCode::OK);
        let mut node = ObjectWriter::open(out);
        node.optional("nodePath", self.path())
            .member("resourceId", &self.id)
            .optional("resourceType", self.resource_type())
            .member("status", Status(status, rules));
        match &self.resource {
            Ok(resource) => node.member("resource", resource),
            Err(error) => node.member_with("response", |out| out.extend(error.to_json(rules))),
        };
        if !self.children.is_empty() {
            node.array("children", &self.children, |child, out| child.write(rules, out));
        }
        node.close();
    }
}

/// The error that a `response` member holds.
pub(super) fn failure(status: StatusCode, response: Option<&Value>) -> Error {
    Error::from_reply(status, response.map(Value::to_string).unwrap_or_default().as_bytes())
}

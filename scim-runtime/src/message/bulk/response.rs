use http::StatusCode;
use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::tree::{ResourceTree, failure};
use crate::bulk::BulkOperation;
use crate::error::{Error, Result};
use crate::json::write::ObjectWriter;
use crate::message::error::Status;
use crate::message::lenient;
use crate::message::resource::RawResource;
use crate::rules::Rules;

/// A `BulkResponse` message (RFC 7644 section 3.7.3). Collect it from results.
#[derive(Debug, Clone, Default)]
pub struct BulkResponse(Vec<BulkResult>);

/// What became of one bulk operation.
#[derive(Debug, Clone)]
pub struct BulkResult {
    method: Option<String>,
    bulk_id: Option<String>,
    outcome: Result<StatusCode, Error>,
    pub(crate) id: Option<String>,
    pub(crate) location: Option<String>,
    pub(crate) version: Option<String>,
    /// JSON.
    pub(crate) response: Option<Vec<u8>>,
}

impl BulkResult {
    /// The status of an operation that succeeded, or its error.
    pub fn new(operation: &BulkOperation, outcome: Result<StatusCode, Error>) -> Self {
        let method = operation
            .method()
            .map(ToString::to_string)
            .or_else(|| operation.unknown_method.clone());
        Self {
            method,
            bulk_id: operation.bulk_id.clone(),
            outcome,
            id: None,
            location: None,
            version: None,
            response: None,
        }
    }

    /// Sets the resource's URL.
    #[must_use]
    pub fn with_location(mut self, location: impl Into<String>) -> Self {
        self.location = Some(location.into());
        self
    }

    /// Sets the resource's version.
    #[must_use]
    pub fn with_version(mut self, version: impl Into<String>) -> Self {
        self.version = Some(version.into());
        self
    }

    /// Sets the resource that `returnResource` asks for.
    #[must_use]
    pub fn with_resource(mut self, resource: &RawResource) -> Self {
        self.id = resource.id().map(String::from).or(self.id);
        self.response = Some(resource.to_json());
        self
    }

    /// Sets the answer to a Bulk-Get.
    #[must_use]
    pub fn with_tree(mut self, tree: &ResourceTree, rules: &Rules) -> Self {
        tree.write(rules, self.response.insert(Vec::new()));
        self
    }

    /// The operation's method, as the service spelt it.
    pub fn method(&self) -> Option<&str> {
        self.method.as_deref()
    }

    /// The operation's bulkId.
    pub fn bulk_id(&self) -> Option<&str> {
        self.bulk_id.as_deref()
    }

    /// The status of an operation that succeeded, or its error.
    pub fn outcome(&self) -> Result<StatusCode, &Error> {
        self.outcome.as_ref().copied()
    }

    /// The resource's id, as given or else from the end of its URL.
    pub fn id(&self) -> Option<String> {
        self.id.clone().or_else(|| {
            let path = self.location()?.split(['?', '#']).next()?.trim_end_matches('/');
            let id = percent_decode_str(path.rsplit_once('/')?.1).decode_utf8().ok()?;
            Some(id.into_owned())
        })
    }

    /// The resource's URL.
    pub fn location(&self) -> Option<&str> {
        self.location.as_deref()
    }

    /// The resource's version.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The `response` as it came: the resource, a tree or an error.
    pub fn response(&self) -> Option<&[u8]> {
        self.response.as_deref()
    }

    /// The resource, if the operation returned it or was a Bulk-Get.
    pub fn resource(&self) -> Option<RawResource> {
        match self.tree() {
            Some(tree) => tree.resource().ok().cloned(),
            None => RawResource::from_json(self.response().filter(|_| self.outcome.is_ok())?).ok(),
        }
    }

    /// The answer to a Bulk-Get.
    pub fn tree(&self) -> Option<ResourceTree> {
        let is_get = self.method()?.eq_ignore_ascii_case("GET") && self.outcome.is_ok();
        ResourceTree::read(lenient::parse(self.response().filter(|_| is_get)?).ok()?).ok()
    }

    fn read(json: Value) -> Result<Self> {
        let mut members = lenient::object(json)?;
        let response = lenient::take(&mut members, "response");
        let inner = response.as_ref().and_then(Value::as_object);
        let status = lenient::status(&members).or_else(|| lenient::status(inner?));
        let status = status.ok_or_else(|| Error::syntax("status: expected an HTTP status"))?;
        let text = |name| lenient::text(&members, name).map(String::from);
        let returned_id =
            inner.filter(|_| status.is_success()).and_then(|r| lenient::text(r, "id"));
        let said = response.as_ref().or(lenient::get(&members, "status").filter(|s| s.is_object()));
        Ok(Self {
            method: text("method"),
            bulk_id: text("bulkId"),
            outcome: if status.is_success() { Ok(status) } else { Err(failure(status, said)) },
            id: text("id").or(returned_id.map(String::from)),
            location: text("location"),
            version: text("version"),
            response: response.map(|json| json.to_string().into_bytes()),
        })
    }

    fn write(&self, rules: &Rules, out: &mut Vec<u8>) {
        let mut result = ObjectWriter::open(out);
        result
            .optional("method", self.method.as_ref())
            .optional("bulkId", self.bulk_id.as_ref())
            .optional("id", self.id.as_ref())
            .optional("version", self.version.as_ref())
            .optional("location", self.location.as_ref())
            .member(
                "status",
                Status(self.outcome.as_ref().map_or_else(Error::status, |status| *status), rules),
            );
        match (&self.outcome, &self.response) {
            (Err(error), _) => {
                result.member_with("response", |out| out.extend(error.to_json(rules)))
            }
            (Ok(_), Some(response)) => result.member_with("response", |out| out.extend(response)),
            (Ok(_), None) => &mut result,
        }
        .close();
    }
}

impl BulkResponse {
    /// Reads the message. A result without a status is an error, since it may be a failure.
    pub fn from_json(body: &[u8]) -> Result<Self> {
        let results = lenient::take(&mut lenient::object(lenient::parse(body)?)?, "Operations");
        let results = results.ok_or_else(|| Error::syntax("Operations: expected an array"))?;
        let read = |(index, json)| {
            BulkResult::read(json).map_err(|e| e.within(format_args!("Operations[{index}]")))
        };
        lenient::items(results).into_iter().enumerate().map(read).collect()
    }

    /// The results, in the order in which the operations ran.
    pub fn results(&self) -> &[BulkResult] {
        &self.0
    }

    /// The message's JSON.
    pub fn to_json(&self, rules: &Rules) -> Vec<u8> {
        let mut out = Vec::new();
        ObjectWriter::open(&mut out)
            .member("schemas", ["urn:ietf:params:scim:api:messages:2.0:BulkResponse"])
            .array("Operations", &self.0, |result, out| result.write(rules, out))
            .close();
        out
    }
}

impl FromIterator<BulkResult> for BulkResponse {
    fn from_iter<I: IntoIterator<Item = BulkResult>>(results: I) -> Self {
        Self(results.into_iter().collect())
    }
}

use http::StatusCode;

use super::Status;
use crate::bulk::BulkOperation;
use crate::error::Error;
use crate::json::write::ObjectWriter;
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

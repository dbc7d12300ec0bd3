use std::fmt;

use http::Method;

use crate::address::Address;
use crate::codec::{Body, Reading};
use crate::error::{Error, Quoted, Result};
use crate::json::{Envelope, Json};
use crate::patch::Patch;
use crate::resource::{ScimResource, from_body};
use crate::rules::{Builtin, Rules};
use crate::schema::Descriptor;

const BULK_REQUEST_URN: &str = "urn:ietf:params:scim:api:messages:2.0:BulkRequest";

/// A `BulkRequest` message. A malformed operation is kept, so that it can fail alone.
#[derive(Debug, Clone)]
pub struct BulkRequest {
    pub(crate) fail_on_errors: Option<usize>,
    pub(crate) operations: Vec<BulkOperation>,
}

/// One operation of a [`BulkRequest`].
#[derive(Clone, Default)]
pub struct BulkOperation {
    pub(crate) method: Option<Method>,
    /// The method as sent, if it is not one that we know.
    pub(crate) unknown_method: Option<String>,
    /// Whether the method was sent in another case than its own.
    pub(crate) is_method_respelt: bool,
    pub(crate) bulk_id: Option<String>,
    pub(crate) path: String,
    pub(crate) version: Option<String>,
    pub(crate) data: Option<Json<'static>>,
    /// The resource type, of an operation that was built and not read.
    pub(crate) descriptor: Option<&'static Descriptor>,
    pub(crate) return_resource: Option<bool>,
    pub(crate) max_resource_level: Option<usize>,
    pub(super) fault: Option<Error>,
}

impl BulkRequest {
    /// Reads the message. Fails only if the envelope is bad or beyond a limit.
    pub fn from_json(body: &[u8], rules: &Rules) -> Result<Self> {
        Body::Bytes(body).with_json(rules, |json| {
            let [schemas, fail_on_errors, operations] =
                Envelope::open(json, ["schemas", "failOnErrors", "Operations"])?;
            schemas.declares(BULK_REQUEST_URN, rules.coerces())?;
            let operations =
                operations.json.is_some().then(|| operations.array(rules.coerces())).transpose()?;
            let operations =
                Envelope::some_operations(operations, rules.repairs(Builtin::NoOperations))?;
            let limit = rules.limits().bulk_operations;
            if operations.len() > limit {
                return Err(Error::too_large(format!(
                    "the bulk request exceeds the limit of {limit} operations (maxOperations)"
                )));
            }
            let fail_on_errors = natural(fail_on_errors, rules)?;
            Ok(Self {
                fail_on_errors,
                operations: operations
                    .into_iter()
                    .map(|json| BulkOperation::read(json, rules))
                    .collect(),
            })
        })
    }

    /// The number of failures after which the rest is not run.
    pub fn fail_on_errors(&self) -> Option<usize> {
        self.fail_on_errors
    }

    /// The operations, as they were sent.
    pub fn operations(&self) -> &[BulkOperation] {
        &self.operations
    }
}

fn natural(member: Envelope<'_>, rules: &Rules) -> Result<Option<usize>> {
    let fault = member.expected("an integer that is not negative");
    member
        .integer(rules.coerces())?
        .map(|number| usize::try_from(number).map_err(|_| fault))
        .transpose()
}

impl BulkOperation {
    fn read(json: Json<'_>, rules: &Rules) -> Self {
        let mut operation = Self::default();
        operation.fault = operation.fill(json, rules).err();
        operation
    }

    /// Fills in the method and the bulkId first, since the result of a malformed operation has them.
    fn fill(&mut self, json: Json<'_>, rules: &Rules) -> Result<()> {
        let lenient = rules.coerces();
        let names =
            ["method", "bulkId", "path", "version", "data", "returnResource", "maxResourceLevel"];
        let [method, bulk_id, path, version, data, return_resource, level] =
            Envelope::open(json, names)?;
        let bulk_id = bulk_id.text(lenient);
        self.bulk_id = bulk_id.clone().ok().flatten().filter(|id| !id.is_empty()).map(String::from);
        let method = method.text(lenient)?.unwrap_or_default();
        let any_case = rules.allows(Builtin::OpInAnyCase);
        let known = [Method::POST, Method::PUT, Method::PATCH, Method::DELETE, Method::GET];
        self.method = known.into_iter().find(|known| {
            known.as_str() == method || (any_case && known.as_str().eq_ignore_ascii_case(&method))
        });
        self.is_method_respelt = self.method.as_ref().is_some_and(|known| known.as_str() != method);
        if self.method.is_none() {
            self.unknown_method = Some(method.chars().take(20).collect());
            return Err(Error::syntax(format!(
                "method: expected POST, PUT, PATCH or DELETE, found {}",
                Quoted(&method)
            )));
        }
        bulk_id?;
        self.path =
            path.text(lenient)?.ok_or_else(|| Error::syntax("path: expected a string"))?.into();
        self.version =
            version.text(lenient)?.filter(|version| !version.is_empty()).map(String::from);
        self.return_resource = return_resource.boolean(lenient)?;
        self.max_resource_level = natural(level, rules)?;
        self.data = data.json.filter(|json| !matches!(json, Json::Null)).map(Json::into_static);
        match self.method {
            Some(Method::POST) if self.bulk_id.is_none() => {
                Err(Error::value("a POST needs a bulkId"))
            }
            Some(Method::POST | Method::PUT | Method::PATCH) if self.data.is_none() => {
                Err(Error::syntax("data: expected an object"))
            }
            _ => Ok(()),
        }
    }

    /// The method; `None` if it is not one that a bulk operation can have.
    pub fn method(&self) -> Option<&Method> {
        self.method.as_ref()
    }

    /// The name by which other operations refer to this one's resource.
    pub fn bulk_id(&self) -> Option<&str> {
        self.bulk_id.as_deref()
    }

    /// The path, such as `/Users/bulkId:x`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The version that the resource must have.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The resource type, if the operation was built for one. That of a request is in its path.
    pub fn descriptor(&self) -> Option<&'static Descriptor> {
        self.descriptor
    }

    /// The data as a new resource. `id_of` gives the id that a bulkId stands for.
    pub fn resource<R: ScimResource>(
        &self,
        rules: &Rules,
        id_of: impl Fn(&str) -> Option<String> + Sync,
    ) -> Result<R> {
        with_ids(rules, id_of, |reading| from_body(self.body(), reading))
    }

    /// The data as a patch. `id_of` gives the id that a bulkId stands for.
    pub fn patch<R: ScimResource>(
        &self,
        rules: &Rules,
        id_of: impl Fn(&str) -> Option<String> + Sync,
    ) -> Result<Patch<R>> {
        with_ids(rules, id_of, |reading| Patch::from_body(self.body(), reading))
    }

    pub(crate) fn body(&self) -> Body<'_> {
        Body::Parsed(self.data.as_ref().unwrap_or(&Json::Null))
    }

    /// The path's parts, and its query string.
    pub(crate) fn address(&self) -> (Option<Address<'_>>, &str) {
        let (path, query) = self.path.split_once('?').unwrap_or((&self.path, ""));
        (Address::parse(path), query)
    }
}

fn with_ids<T>(
    rules: &Rules,
    id_of: impl Fn(&str) -> Option<String> + Sync,
    read: impl FnOnce(Reading<'_>) -> Result<T>,
) -> Result<T> {
    let unresolved = std::sync::OnceLock::new();
    // With no base URL to go by, the id also stands in a `$ref`, as a relative URI.
    let resolve = |bulk_id: &str, _| {
        id_of(bulk_id).or_else(|| unresolved.set(undefined(bulk_id)).ok().and(None))
    };
    let outcome = read(Reading { rules, bulk_ids: Some(&resolve) });
    unresolved.into_inner().map_or(outcome, Err)
}

pub(super) fn undefined(bulk_id: &str) -> Error {
    Error::value(format!("no operation has the bulkId {}", Quoted(bulk_id)))
}

/// Leaves out the data, which may hold secrets.
impl fmt::Debug for BulkOperation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BulkOperation")
            .field("method", &self.method)
            .field("bulk_id", &self.bulk_id)
            .field("path", &self.path)
            .finish_non_exhaustive()
    }
}

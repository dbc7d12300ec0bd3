use serde_json::Value;

use super::lenient;
use super::resource::RawResource;
use crate::error::{Error, Result};
use crate::json::write::ObjectWriter;
use crate::projection::Projection;
use crate::query::{Page, Query};
use crate::resource::ScimResource;

/// A `ListResponse` message (RFC 7644 section 3.4.2).
#[derive(Debug, Clone, PartialEq)]
pub struct ListResponse<R> {
    pub(crate) resources: Vec<R>,
    pub(crate) total: Option<usize>,
    /// `None` for a page by cursor.
    pub(crate) start_index: Option<usize>,
    pub(crate) next_cursor: Option<String>,
}

impl<R> ListResponse<R> {
    /// The reply to `query`.
    pub fn new(query: &Query<R>, page: Page<R>) -> Self {
        Self::at_offset(query.offset(), page)
    }

    pub(crate) fn at_offset(offset: usize, page: Page<R>) -> Self {
        Self {
            resources: page.resources,
            total: Some(page.total),
            start_index: Some(offset + 1),
            next_cursor: None,
        }
    }

    /// The resources of this page.
    pub fn resources(&self) -> &[R] {
        &self.resources
    }

    /// The resources of this page.
    pub fn into_resources(self) -> Vec<R> {
        self.resources
    }

    /// `totalResults`, which a page by cursor may lack and some services get wrong.
    pub fn total(&self) -> Option<usize> {
        self.total
    }

    /// `startIndex`.
    pub fn start_index(&self) -> Option<usize> {
        self.start_index
    }

    /// `nextCursor`, if another page follows.
    pub fn next_cursor(&self) -> Option<&str> {
        self.next_cursor.as_deref()
    }

    pub(crate) fn write(&self, write_resource: impl FnMut(&R, &mut Vec<u8>)) -> Vec<u8> {
        let mut out = Vec::with_capacity(1024);
        ObjectWriter::open(&mut out)
            .member("schemas", ["urn:ietf:params:scim:api:messages:2.0:ListResponse"])
            .optional("totalResults", self.total)
            .optional("startIndex", self.start_index)
            .member("itemsPerPage", self.resources.len())
            .optional("nextCursor", self.next_cursor.as_ref())
            .array("Resources", &self.resources, write_resource)
            .close();
        out
    }
}

impl ListResponse<RawResource> {
    /// Reads a list of resources of any types, or a bare array of them. A body with neither
    /// `Resources` nor `totalResults` is an error, not an empty list.
    pub fn raw_from_json(body: &[u8]) -> Result<Self> {
        let mut list = match lenient::parse(body)? {
            Value::Array(items) => lenient::Members::from_iter([
                ("totalResults".into(), items.len().into()),
                ("Resources".into(), items.into()),
            ]),
            json => lenient::object(json)?,
        };
        let total = lenient::natural(&list, "totalResults");
        let items = lenient::take(&mut list, "Resources").map(lenient::items);
        if items.is_none() && total.is_none() {
            return Err(Error::syntax("expected a list, with Resources or totalResults"));
        }
        let resources = items.into_iter().flatten().map(RawResource::from_value);
        Ok(Self {
            resources: resources.collect::<Result<_>>().map_err(|e| e.within("Resources"))?,
            total,
            start_index: lenient::natural(&list, "startIndex"),
            next_cursor: lenient::text(&list, "nextCursor").map(String::from),
        })
    }
}

impl<R: ScimResource> ListResponse<R> {
    /// Reads the message, and each resource as [`RawResource::read`] does.
    pub fn from_json(body: &[u8]) -> Result<Self> {
        let ListResponse { resources, total, start_index, next_cursor } =
            ListResponse::raw_from_json(body)?;
        let resources = resources.into_iter().map(RawResource::read).collect::<Result<_>>()?;
        Ok(Self { resources, total, start_index, next_cursor })
    }

    /// The message's JSON, with each resource projected.
    pub fn to_json(&self, projection: &Projection<R>) -> Vec<u8> {
        self.write(|resource, out| out.extend(projection.to_json(resource)))
    }
}

use crate::json::write::ObjectWriter;
use crate::projection::Projection;
use crate::query::{Page, Query};
use crate::resource::ScimResource;

/// A `ListResponse` message (RFC 7644 section 3.4.2).
#[derive(Debug, Clone, PartialEq)]
pub struct ListResponse<R> {
    pub(crate) resources: Vec<R>,
    pub(crate) total: usize,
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
            total: page.total,
            start_index: Some(offset + 1),
            next_cursor: None,
        }
    }

    pub(crate) fn write(&self, write_resource: impl FnMut(&R, &mut Vec<u8>)) -> Vec<u8> {
        let mut out = Vec::with_capacity(1024);
        ObjectWriter::open(&mut out)
            .member("schemas", ["urn:ietf:params:scim:api:messages:2.0:ListResponse"])
            .member("totalResults", self.total)
            .optional("startIndex", self.start_index)
            .member("itemsPerPage", self.resources.len())
            .optional("nextCursor", self.next_cursor.as_ref())
            .array("Resources", &self.resources, write_resource)
            .close();
        out
    }
}

impl<R: ScimResource> ListResponse<R> {
    /// The message's JSON, with each resource projected.
    pub fn to_json(&self, projection: &Projection<R>) -> Vec<u8> {
        self.write(|resource, out| out.extend(projection.to_json(resource)))
    }
}

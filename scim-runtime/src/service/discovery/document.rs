use crate::ScimResource;
use crate::json::write;
use crate::message::ListResponse;
use crate::model::Meta;
use crate::query::Page;

/// A discovery document, with what it can be filtered and sorted by.
#[derive(Clone, Default, ScimResource)]
#[scim(schema = "urn:ietf:params:scim:schemas:core:2.0:ResourceType")]
pub(super) struct Document {
    pub id: Option<String>,
    pub meta: Option<Meta>,
    pub name: Option<String>,
    pub description: Option<String>,
    pub endpoint: Option<String>,
    pub schema: Option<String>,
    #[scim(skip)]
    pub json: Vec<u8>,
}

impl Document {
    pub fn new(id: &str, name: &str, description: &str, content: &impl serde::Serialize) -> Self {
        let mut json = Vec::new();
        write::value(&mut json, content);
        Self {
            id: Some(id.into()),
            name: Some(name.into()),
            description: Some(description.into()),
            json,
            ..Self::default()
        }
    }

    /// A list response that has them all.
    pub fn list(all: Vec<Self>) -> Vec<u8> {
        let total = all.len();
        Self::write(ListResponse::at_offset(0, Page::new(all, total)))
    }

    pub fn write(list: ListResponse<Self>) -> Vec<u8> {
        list.write(|document, out| out.extend(&document.json))
    }
}

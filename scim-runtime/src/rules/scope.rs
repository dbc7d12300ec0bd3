//! What a service adds to its rules for one resource type.

use std::sync::Arc;

use crate::schema::Attribute;

#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// By attribute id, and true for each part of what is left out. `None` if all is served.
    pub left_out: Option<Arc<[bool]>>,
    /// The schemas of the service's other types.
    pub other_schemas: Arc<[&'static str]>,
}

impl Scope {
    #[inline]
    pub fn leaves_out(&self, attribute: &Attribute) -> bool {
        self.left_out.as_ref().is_some_and(|left_out| left_out.get(attribute.id) == Some(&true))
    }

    /// Whether the attribute is left out, or anything in it.
    pub fn leaves_out_some_of(&self, attribute: &Attribute) -> bool {
        self.left_out.is_some() && attribute.any(&|part| self.leaves_out(part))
    }

    /// Whether a body with this schema is a protocol message or a resource of another type.
    pub fn is_foreign(&self, urn: &str) -> bool {
        const MESSAGES: &str = "urn:ietf:params:scim:api:messages:";
        urn.get(..MESSAGES.len()).is_some_and(|start| start.eq_ignore_ascii_case(MESSAGES))
            || self.other_schemas.iter().any(|other| other.eq_ignore_ascii_case(urn))
    }
}

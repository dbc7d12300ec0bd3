//! What a service adds to its rules for one resource type and one operation.

use std::sync::Arc;

use super::notes::Notes;
use crate::schema::{Attribute, AttributePath};

#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// By attribute id, and true for each part of what is left out. `None` if all is served.
    pub left_out: Option<Arc<[bool]>>,
    /// The attributes that are unique, by the derive or by the endpoint.
    pub unique: Arc<[AttributePath]>,
    /// The schemas of the service's other types.
    pub other_schemas: Arc<[&'static str]>,
    /// Present if the operation is observed.
    pub notes: Option<Arc<Notes>>,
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

    pub fn note_workaround(&self, name: &'static str) {
        if let Some(notes) = &self.notes {
            notes.workaround(name);
        }
    }

    pub fn note_ignored(&self, parent: Option<&Attribute>, name: &str) {
        if let Some(notes) = &self.notes {
            let separator = |parent: &Attribute| if parent.extension { ':' } else { '.' };
            let prefix = parent.into_iter().flat_map(|p| p.full_name.chars().chain([separator(p)]));
            notes.ignored(prefix.chain(name.chars()));
        }
    }

    /// Whether a body with this schema is a protocol message or a resource of another type.
    pub fn is_foreign(&self, urn: &str) -> bool {
        const MESSAGES: &str = "urn:ietf:params:scim:api:messages:";
        urn.get(..MESSAGES.len()).is_some_and(|start| start.eq_ignore_ascii_case(MESSAGES))
            || self.other_schemas.iter().any(|other| other.eq_ignore_ascii_case(urn))
    }
}

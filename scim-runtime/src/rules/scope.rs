//! What a service adds to its rules for one resource type and one operation.

use std::sync::{Arc, Mutex, PoisonError};

use super::Rules;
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

    /// Whether a body with this schema is a protocol message or a resource of another type.
    pub fn is_foreign(&self, urn: &str) -> bool {
        const MESSAGES: &str = "urn:ietf:params:scim:api:messages:";
        urn.get(..MESSAGES.len()).is_some_and(|start| start.eq_ignore_ascii_case(MESSAGES))
            || self.other_schemas.iter().any(|other| other.eq_ignore_ascii_case(urn))
    }
}

impl Rules {
    /// These rules for the type that `earlier` were for: with its scope and its changed defaults.
    pub(crate) fn in_place_of(&self, earlier: &Self) -> Self {
        let mut rules = self.clone();
        let switches = Arc::make_mut(&mut rules.0);
        switches.defaults.clone_from(&earlier.0.defaults);
        switches.scope.clone_from(&earlier.0.scope);
        rules
    }
}

/// Where the engines note what they made of a request.
#[derive(Default)]
pub(crate) struct Notes(Mutex<Noted>);

#[derive(Default)]
pub(crate) struct Noted {
    pub workarounds: Vec<&'static str>,
    pub ignored: Vec<String>,
}

impl Notes {
    pub fn take(&self) -> Noted {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

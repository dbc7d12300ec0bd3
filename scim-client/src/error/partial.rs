use std::fmt;

use serde_json::Value;

/// What was applied of a change that took several requests, before one of them failed.
#[derive(Clone, Default)]
pub struct Partial {
    pub(crate) id: String,
    pub(crate) added: Vec<String>,
    pub(crate) removed: Vec<String>,
    pub(crate) applied: Vec<Value>,
    pub(crate) failed: Vec<Value>,
}

impl Partial {
    /// The resource. If the call was a create, it exists.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The ids of the members that were added.
    pub fn added(&self) -> &[String] {
        &self.added
    }

    /// The ids of the members that were removed.
    pub fn removed(&self) -> &[String] {
        &self.removed
    }

    /// Every PATCH operation that was applied, as it was sent.
    pub fn applied(&self) -> &[Value] {
        &self.applied
    }

    /// The operations of the request that failed. They were not applied, unless
    /// [`may_have_applied`](crate::Error::may_have_applied). Nothing was sent after them.
    pub fn failed(&self) -> &[Value] {
        &self.failed
    }
}

/// Leaves out the operations, which may hold secrets.
impl fmt::Debug for Partial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Partial")
            .field("id", &self.id)
            .field("added", &self.added.len())
            .field("removed", &self.removed.len())
            .finish_non_exhaustive()
    }
}

use std::borrow::Cow;
use std::fmt;

use crate::error::Result;
use crate::json::Json;
use crate::limits::Limits;

/// A PATCH operation as the client sent it, for a [`Workaround`](super::Workaround) to repair.
#[derive(Clone)]
pub struct RawOperation<'a> {
    /// Its position in the request, which errors name.
    pub(crate) index: usize,
    pub(crate) op: Cow<'a, str>,
    pub(crate) path: Option<Cow<'a, str>>,
    pub(crate) value: Option<Json<'a>>,
    /// Whether the path was a key in the value of an operation without one.
    pub(crate) from_key: bool,
}

impl RawOperation<'_> {
    /// The `op` member.
    pub fn op(&self) -> &str {
        &self.op
    }

    /// Replaces the `op` member.
    pub fn set_op(&mut self, op: impl Into<String>) {
        self.op = op.into().into();
    }

    /// The `path` member.
    pub fn path(&self) -> Option<&str> {
        self.path.as_deref()
    }

    /// Replaces the `path` member. To put a client's text into a filter, build the path from
    /// typed handles, which escape it.
    pub fn set_path(&mut self, path: impl fmt::Display) {
        self.path = Some(path.to_string().into());
    }

    /// Removes the `path` member.
    pub fn clear_path(&mut self) {
        self.path = None;
    }

    /// A copy of the `value` member.
    pub fn value(&self) -> Option<serde_json::Value> {
        serde_json::to_value(self.value.as_ref()?).ok()
    }

    /// Replaces the `value` member. Fails if the value is beyond the default [`Limits`].
    pub fn set_value(&mut self, value: impl Into<serde_json::Value>) -> Result<()> {
        self.value = Some(Json::read(value.into(), &Limits::default())?);
        Ok(())
    }

    /// Removes the `value` member.
    pub fn clear_value(&mut self) {
        self.value = None;
    }
}

/// Leaves out the value, which may be a secret.
impl fmt::Debug for RawOperation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RawOperation")
            .field("op", &self.op)
            .field("path", &self.path)
            .finish_non_exhaustive()
    }
}

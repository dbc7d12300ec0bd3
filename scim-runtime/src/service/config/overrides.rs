//! The settings in which one client differs from the service.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::capabilities::Capabilities;
use super::features::Features;
use crate::rules::Rules;

type ChangeFeatures = dyn Fn(Features) -> Features + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Own {
    pub base_url: Option<String>,
    pub rules: Option<Rules>,
    pub capabilities: Option<Capabilities>,
    /// Each with the name of its type.
    pub features: Vec<(String, Arc<ChangeFeatures>)>,
}

/// Rules and closures cannot be compared, so these are equal only to their clones.
#[derive(Default)]
pub(crate) struct Overrides(AssertUnwindSafe<Option<Arc<Own>>>);

impl Overrides {
    pub fn get(&self) -> Option<&Own> {
        self.0.as_deref()
    }

    pub fn edit(&mut self) -> &mut Own {
        Arc::make_mut(self.0.get_or_insert_default())
    }
}

impl Clone for Overrides {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(self.0.clone()))
    }
}

impl PartialEq for Overrides {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl Eq for Overrides {}

impl fmt::Debug for Overrides {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.get().is_some() { "Some(..)" } else { "None" })
    }
}

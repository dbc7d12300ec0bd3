use std::sync::{Arc, PoisonError, RwLock};

use super::features::Features;
use crate::rules::Rules;

/// What can change while the service runs.
#[derive(Clone)]
pub(crate) struct Settings {
    pub features: Features,
    /// The service's rules, with this type's changed defaults.
    pub rules: Rules,
}

/// An operation takes one snapshot and keeps it.
pub(crate) struct Live(RwLock<Arc<Settings>>);

impl Live {
    pub fn new(features: Features, rules: &Rules) -> Self {
        Self(RwLock::new(Arc::new(Settings { features, rules: rules.clone() })))
    }

    pub fn get(&self) -> Arc<Settings> {
        Arc::clone(&self.0.read().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn update(&self, change: impl FnOnce(&mut Settings)) {
        change(Arc::make_mut(&mut self.0.write().unwrap_or_else(PoisonError::into_inner)));
    }
}

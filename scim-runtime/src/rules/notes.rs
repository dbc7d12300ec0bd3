//! What an observer is told about how a request was read.

use std::sync::{Mutex, MutexGuard, PoisonError};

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
        std::mem::take(&mut self.lock())
    }

    pub(crate) fn workaround(&self, name: &'static str) {
        let fired = &mut self.lock().workarounds;
        if !fired.contains(&name) {
            fired.push(name);
        }
    }

    /// Keeps only so many and so much, since a client decides on both.
    pub(super) fn ignored(&self, name: impl Iterator<Item = char>) {
        const MOST: usize = 100;
        const LONGEST: usize = 200;
        let ignored = &mut self.lock().ignored;
        if ignored.len() < MOST {
            // What follows may be a secret's value.
            let name = name.take_while(|c| !['[', '"', '='].contains(c)).take(LONGEST).collect();
            if !ignored.contains(&name) {
                ignored.push(name);
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Noted> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

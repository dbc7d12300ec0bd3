//! Making writes to one resource take turns, so that they rarely lose the compare-and-swap.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use async_lock::MutexGuardArc;

type Turn = async_lock::Mutex<()>;

#[derive(Default)]
pub(crate) struct Locks(Mutex<HashMap<(String, String), Weak<Turn>>>);

impl Locks {
    pub async fn lock(&self, tenant: &str, id: &str) -> MutexGuardArc<()> {
        self.turn(tenant, id).lock_arc().await
    }

    fn turn(&self, tenant: &str, id: &str) -> Arc<Turn> {
        let mut turns = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Sweeping only when the map would grow keeps the cost constant per call.
        if turns.len() == turns.capacity() {
            turns.retain(|_, turn| turn.strong_count() > 0);
            let in_use = turns.len();
            turns.reserve(in_use + 16);
        }
        let entry = turns.entry((tenant.to_owned(), id.to_owned())).or_default();
        entry.upgrade().unwrap_or_else(|| {
            let turn = Arc::default();
            *entry = Arc::downgrade(&turn);
            turn
        })
    }
}

//! Writing checked changes into the typed value. Nothing here can fail.

use std::collections::BTreeMap;

use super::Applied;
use super::draft::Change;
use crate::schema::AttributePath;
use crate::value::{Fields, Slot, Value};

pub(super) enum Edit {
    Whole(Value),
    /// Changes by position; new values beyond the stored ones are appended.
    Parts(BTreeMap<usize, Change>),
}

/// All that a patch changes.
pub(super) struct Plan {
    pub edits: Vec<(AttributePath, Edit)>,
    /// Whether every edit fits its field.
    pub whole: bool,
}

impl Plan {
    pub fn applied(&self) -> Applied {
        Applied { changed: !self.edits.is_empty(), whole: self.whole }
    }

    pub fn commit(self, resource: &mut dyn Fields) {
        for (path, edit) in self.edits {
            match (path.slot_mut(resource), edit) {
                (Some(slot), Edit::Whole(value)) => slot.assign(value),
                (Some(slot), Edit::Parts(changes)) => write_parts(slot, changes),
                (None, _) => {}
            }
        }
    }
}

fn write_parts(slot: &mut dyn Slot, changes: BTreeMap<usize, Change>) {
    let mut removed = Vec::new();
    for (position, change) in changes {
        match change {
            // A value that was added and removed again never reaches the list.
            Change::Removed => removed.extend(Some(position).filter(|at| slot.item(*at).is_some())),
            Change::New(value) => slot.put(position, value),
            Change::Merged(record) => {
                let Some(fields) = slot.struct_at_mut(position) else { continue };
                for (index, value) in
                    record.0.into_iter().enumerate().filter(|(_, value)| !value.is_absent())
                {
                    if let Some(sub) = fields.field_mut(index) {
                        sub.assign(value);
                    }
                }
            }
        }
    }
    slot.remove_all(&removed);
}

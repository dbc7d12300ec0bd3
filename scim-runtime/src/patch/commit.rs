//! Writing checked changes into the typed value. Nothing here can fail.

use super::Applied;
use super::changes::{Change, Changes};
use crate::schema::AttributePath;
use crate::value::{Fields, Slot, Value};

pub(super) enum Edit {
    Whole(Value),
    /// Changes by position; new values beyond the stored ones are appended.
    Parts(Changes),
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

    pub fn commit(mut self, resource: &mut dyn Fields) {
        for (path, edit) in &mut self.edits {
            match (path.slot_mut(resource), edit) {
                (Some(slot), Edit::Whole(value)) => slot.assign(value.take()),
                (Some(slot), Edit::Parts(changes)) => write_parts(slot, changes),
                (None, _) => {}
            }
        }
    }
}

fn write_parts(slot: &mut dyn Slot, changes: &mut Changes) {
    let mut removed = Vec::new();
    changes.each_mut(|position, change| match change {
        // A value that was added and removed again never reaches the list.
        Change::Removed => removed.extend(Some(position).filter(|at| slot.item(*at).is_some())),
        Change::New(value) => slot.put(position, value.take()),
        Change::Merged(merged) => {
            for (index, value) in merged {
                if let Some(sub) =
                    slot.struct_at_mut(position).and_then(|fields| fields.field_mut(*index))
                {
                    sub.assign(value.take());
                }
            }
        }
    });
    slot.remove_all(&removed);
}

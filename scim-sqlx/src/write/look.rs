//! What a creation and an update both have to know.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use scim_runtime::__private::Fields;
use scim_runtime::store::fill_types;

use super::attempts::{Attempts, Setback};
use crate::collection::Collection;
use crate::database::Dialect;
use crate::format::Layout;
use crate::rows::claims::{self, Claim, Digest};
use crate::rows::resources::Named;
use crate::rows::{events, layouts};
use crate::statement::{Answers, Reading, Ticket};

pub struct Look {
    layout: Arc<Layout>,
    layouts: Ticket<i64>,
    logs: Ticket<bool>,
    known: Ticket<Named>,
    taken: Ticket<Claim>,
}

pub struct Seen {
    /// Whether the change log is on.
    pub logs: bool,
    /// The resources that have the ids asked for.
    pub known: HashMap<String, Named>,
    /// The values asked for to which someone has a claim.
    pub taken: HashSet<Digest>,
}

impl Look {
    pub fn ask(
        reading: &mut Reading,
        dialect: Dialect,
        collection: &Collection,
        ids: Vec<String>,
        digests: Vec<Digest>,
    ) -> Self {
        Self {
            layout: Arc::clone(&collection.layout),
            layouts: reading.ask(layouts::in_use(collection)),
            logs: reading.ask(events::are_kept(dialect)),
            known: reading.ask(Named::with_ids(dialect, &collection.tenant, ids)),
            taken: reading.ask(claims::to(dialect, digests)),
        }
    }

    pub fn take(self, answers: &mut Answers, attempts: &Attempts<'_>) -> Result<Seen, Setback> {
        if !attempts.has_caught_up && !self.layout.can_rely_on(&answers.take(self.layouts)) {
            return Err(Setback::Outdated(self.layout));
        }
        let known = answers.take(self.known).into_iter();
        Ok(Seen {
            logs: answers.take(self.logs).contains(&true),
            known: known.map(|named| (named.id.clone(), named)).collect(),
            taken: answers.take(self.taken).into_iter().map(|claim| claim.digest).collect(),
        })
    }
}

impl Seen {
    pub fn fill_member_types(&self, layout: &Layout, group: &mut dyn Fields) {
        if let Some(members) = layout.members.and_then(|access| access.get_mut(group)) {
            fill_types(members, |id| self.known.get(id).map(|named| &named.type_name));
        }
    }

    /// The `pk` of each of these that is a resource. Until they are in their group they must be
    /// kept from deletion, which would not find them there.
    pub fn joining(&self, targets: &[String]) -> Vec<i64> {
        let mut pks: Vec<_> =
            targets.iter().filter_map(|id| Some(self.known.get(id)?.pk)).collect();
        pks.sort_unstable();
        pks.dedup();
        pks
    }
}

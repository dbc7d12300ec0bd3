//! Which groups each member is in. It has an entry for every member of every group, so it is small.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::model::Member;
use crate::value::text::normalize;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GroupKey {
    pub id: String,
    pub resource_type: &'static str,
}

/// Sorted, and mostly one.
type Groups = SmallVec<[Arc<GroupKey>; 1]>;

/// By the member's normalized `value`.
#[derive(Default)]
pub(super) struct Memberships(HashMap<Box<str>, Groups>);

impl Memberships {
    pub fn of(&self, member: &str) -> &[Arc<GroupKey>] {
        self.0.get(member).map_or(&[], Groups::as_slice)
    }

    pub fn forget(&mut self, member: &str) -> Groups {
        self.0.remove(member).unwrap_or_default()
    }

    /// Follows a group from one list of members to another, and reports each that joined or left.
    pub fn follow(
        &mut self,
        group: GroupKey,
        before: &[Member],
        now: &[Member],
        mut moved: impl FnMut(&str),
    ) {
        let (group, (earlier, later)) = (Arc::new(group), differing(before, now));
        let mut gone: HashSet<_> = ids(earlier).collect();
        if !gone.is_empty() {
            // Among all, since two members may spell one id differently and one of them may stay.
            ids(now).for_each(|id| _ = gone.remove(&id));
        }
        for id in gone {
            if let Some(groups) = self.0.get_mut(&*id) {
                groups.retain(|other| *other != group);
                if groups.is_empty() {
                    self.0.remove(&*id);
                }
            }
            moved(&id);
        }
        // Growing step by step would hold two tables at once.
        self.0.reserve(later.len().saturating_sub(self.0.len()));
        for id in ids(later) {
            let groups = self.0.entry((*id).into()).or_default();
            if let Err(place) = groups.binary_search(&group) {
                groups.insert(place, Arc::clone(&group));
                moved(&id);
            }
        }
    }
}

/// The normalized `value` of each member.
pub(super) fn ids(members: &[Member]) -> impl Iterator<Item = Cow<'_, str>> {
    members.iter().filter_map(|member| member.value.as_deref().map(normalize))
}

/// The two lists without what they start and end with alike.
fn differing<'a>(a: &'a [Member], b: &'a [Member]) -> (&'a [Member], &'a [Member]) {
    let same = |(a, b): &(&Member, &Member)| a.value == b.value;
    let start = a.iter().zip(b).take_while(same).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(same).count();
    (&a[..a.len() - end], &b[..b.len() - end])
}

//! Who joins and who leaves each group.

use std::collections::{HashMap, HashSet};

use super::draft::Draft;
use crate::error::Result;
use crate::json::member_ids;
use crate::remote::Remote;
use crate::sync::change::Action;
use crate::sync::subject::{GROUPS, Subject, USERS, label};

/// The name of each of the target's resources, by its id.
type Names = HashMap<String, String>;

pub(super) async fn plan(draft: &mut Draft, remote: &Remote, concurrency: usize) -> Result<()> {
    let is_managed = |subject: &Subject| subject.members.is_some() && !subject.is_blocked;
    let managed = (0..draft.subjects.len()).filter(|index| is_managed(&draft.subjects[*index]));
    let (existing, new): (Vec<_>, Vec<_>) =
        managed.partition(|index| draft.subjects[*index].found.is_some());

    let mut known = Names::new();
    let mut users = Vec::new();
    // Users last, so that theirs is the name where a group has the same id.
    for kind in [GROUPS, USERS] {
        let matched =
            draft.subjects.iter().filter(|s| s.kind == kind).filter_map(|s| s.found.as_ref());
        for resource in matched.chain(&draft.strangers[kind]) {
            let id = resource.id().unwrap_or_default().into_owned();
            users.extend((kind == USERS).then(|| id.clone()));
            known.insert(id, label(resource, draft.kinds[kind].descriptor));
        }
    }
    let ids: Vec<_> =
        existing.iter().filter_map(|index| draft.subjects[*index].found_id()).collect();
    let current =
        remote.members_of(draft.kinds[GROUPS].descriptor, &ids, Some(&users), concurrency);
    for (index, group) in existing.into_iter().zip(current.await?) {
        match group {
            Ok(group) => compare(draft, index, &member_ids(&group).collect::<Vec<_>>(), &known),
            Err(error) => draft.fail(GROUPS, Some(draft.subjects[index].name.clone()), error),
        }
    }
    new.into_iter().for_each(|index| compare(draft, index, &[], &known));
    Ok(())
}

fn compare(draft: &mut Draft, group: usize, current: &[&str], known: &Names) {
    let Some(members) = &draft.subjects[group].members else { return };
    let wanted = || members.subjects.iter().map(|index| (*index, &draft.subjects[*index]));
    let staying: HashSet<String> = wanted().filter_map(|(_, member)| member.found_id()).collect();
    let mut present = HashSet::new();
    let leaves =
        |id: &&str| members.is_whole && !staying.contains(*id) && !draft.doubtful.contains(*id);
    let distinct = current.iter().copied().filter(|id| present.insert(*id));
    let leaving: Vec<String> = distinct.filter(leaves).map(str::to_owned).collect();
    let joins = |member: &Subject| {
        !member.is_blocked && member.found_id().is_none_or(|id| !present.contains(id.as_str()))
    };
    let (joining, names): (Vec<_>, Vec<_>) = wanted()
        .filter(|(_, member)| joins(member))
        .map(|(at, member)| (at, member.name.clone()))
        .unzip();
    if !leaving.is_empty() {
        let names = leaving.iter().map(|id| known.get(id).unwrap_or(id).clone()).collect();
        draft.add_task(group, Action::RemoveMembers, names).leaving = leaving;
    }
    if !joining.is_empty() {
        draft.add_task(group, Action::AddMembers, names).joining = joining;
    }
}

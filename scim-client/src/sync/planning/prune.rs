//! Ending what the source does not have, within a limit.

use scim_runtime::message::RawResource;

use super::draft::Draft;
use crate::error::{Error, ErrorKind};
use crate::json::Object;
use crate::sync::change::Action;
use crate::sync::options::{Options, Prune};
use crate::sync::subject::{GROUPS, Subject, USERS, label};

pub(super) fn plan(draft: &mut Draft, options: &Options) {
    let (action, kinds): (_, &[usize]) = match options.prune {
        Prune::Nothing => return,
        Prune::Deactivate => (Action::Deactivate, &[USERS]),
        Prune::Delete => (Action::Delete, &[USERS, GROUPS]),
    };
    // Accounts that are closed already would make any share look small.
    let counts = |resource: &&RawResource| {
        action == Action::Delete || resource.get("active").is_none_or(|active| active != false)
    };
    let (mut doomed, mut is_refused) = (Vec::new(), false);
    for &kind in kinds {
        let matched = draft.subjects.iter().filter(|subject| subject.kind == kind);
        let kept = matched.filter_map(|subject| subject.found.as_ref()).filter(counts).count();
        let strangers: Vec<_> = draft.strangers[kind].iter().filter(counts).cloned().collect();
        let (count, total, limit) = (strangers.len(), strangers.len() + kept, options.prune_limit);
        if count > (total * limit).div_ceil(100) || (count > 0 && kept == 0 && limit < 100) {
            let why = format!(
                "nothing is pruned, since it would {action} {count} of the target's {total}, \
                 and the prune limit is {limit}%"
            );
            draft.fail(kind, None, Error::new(ErrorKind::NotApplied, why));
            is_refused = true;
        }
        doomed.extend(strangers.into_iter().map(|resource| (kind, resource)));
    }
    // A source that has lost too many of one kind cannot be trusted with the other.
    for (kind, resource) in doomed.into_iter().filter(|_| !is_refused) {
        draft.subjects.push(Subject {
            kind,
            name: label(&resource, draft.kinds[kind].descriptor),
            wanted: Object::from_iter([("active".into(), false.into())]),
            found: Some(resource),
            ..Subject::default()
        });
        draft.add_task(draft.subjects.len() - 1, action, vec!["not in the source".into()]);
    }
}

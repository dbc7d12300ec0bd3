use std::collections::{BTreeSet, HashSet};
use std::fmt::Display;

use scim_runtime::message::RawResource;

use crate::error::{Error, ErrorKind};
use crate::sync::change::{Action, Failure};
use crate::sync::subject::{Kind, Subject, Task};

/// All that planning has found out.
pub(in crate::sync) struct Draft {
    pub kinds: [Kind; 2],
    /// The source's entries, in order, and then what is pruned.
    pub subjects: Vec<Subject>,
    /// The target's resources that no subject is or may be, by kind.
    pub strangers: [Vec<RawResource>; 2],
    /// The ids of those that a blocked subject may be. They keep their memberships.
    pub doubtful: HashSet<String>,
    pub tasks: Vec<Task>,
    pub failures: Vec<Failure>,
    pub warnings: BTreeSet<String>,
}

impl Draft {
    pub(super) fn add_task(
        &mut self,
        subject: usize,
        action: Action,
        details: Vec<String>,
    ) -> &mut Task {
        self.tasks.push_mut(self.subjects[subject].task(subject, &self.kinds, action, details))
    }

    pub(super) fn fail(&mut self, kind: usize, name: Option<String>, error: Error) {
        let resource_type = self.kinds[kind].descriptor.name();
        self.failures.push(Failure { resource_type, name, action: None, error });
    }

    pub(super) fn hold_back(&mut self, subject: usize, why: impl Display) {
        let Subject { kind, name, .. } = &self.subjects[subject];
        self.fail(*kind, Some(name.clone()), Error::new(ErrorKind::NotApplied, why));
    }
}

//! What the tasks of one run share.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use scim_runtime::message::RawResource;
use tokio::sync::OnceCell;

use crate::error::{Error, ErrorKind, Result};
use crate::json::Object;
use crate::remote::Remote;
use crate::sync::planning::Draft;
use crate::sync::subject::{Kind, Subject};

const MOST_OUTAGES: usize = 4;

pub(super) struct Run<'a> {
    pub remote: &'a Remote,
    pub draft: &'a Draft,
    known: Mutex<Known>,
    /// The target listed once more, by kind, to find what a filter does not.
    pub relisted: [OnceCell<Vec<RawResource>>; 2],
    pub refuses_patch: AtomicBool,
    pub refuses_undeclared: AtomicBool,
    /// Changes in a row that failed as if the server were down.
    outages: AtomicUsize,
}

pub(super) struct Known {
    /// The target's id of each subject.
    ids: Vec<Option<String>>,
    taken: HashSet<(usize, String)>,
    pub adopted: HashSet<usize>,
}

impl<'a> Run<'a> {
    pub fn new(remote: &'a Remote, draft: &'a Draft) -> Self {
        let ids = draft.subjects.iter().map(Subject::found_id).collect();
        let taken = draft.subjects.iter().filter_map(|s| Some((s.kind, s.found_id()?))).collect();
        let known = Mutex::new(Known { ids, taken, adopted: HashSet::new() });
        let (relisted, refuses_patch, refuses_undeclared, outages) = Default::default();
        Self { remote, draft, known, relisted, refuses_patch, refuses_undeclared, outages }
    }

    pub fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn subject(&self, index: usize) -> (&'a Subject, &'a Kind) {
        let subject = &self.draft.subjects[index];
        (subject, &self.draft.kinds[subject.kind])
    }

    pub fn id(&self, index: usize) -> Result<String> {
        let missing = || not_applied(format!("{:?} was not created", self.subject(index).0.name));
        self.known().ids[index].clone().ok_or_else(missing)
    }

    /// Makes the resource with this id the subject's, unless it is another's.
    pub fn claim(&self, index: usize, id: &str) -> bool {
        let mut known = self.known();
        let is_free = !self.draft.doubtful.contains(id)
            && known.taken.insert((self.subject(index).0.kind, id.to_owned()));
        if is_free {
            known.ids[index] = Some(id.to_owned());
        }
        is_free
    }

    /// Notes how a request ended.
    pub fn note(&self, error: Option<&Error>) {
        match error.is_some_and(Error::is_outage) {
            true => drop(self.outages.fetch_add(1, Ordering::Relaxed)),
            false => self.outages.store(0, Ordering::Relaxed),
        }
    }

    /// Waiting out the retries of each remaining change could take days.
    pub fn is_down(&self) -> bool {
        self.outages.load(Ordering::Relaxed) >= MOST_OUTAGES
    }

    /// `values` of a subject, with the target's ids so far.
    pub fn translated(&self, index: usize, values: &Object) -> Object {
        let (subject, kind) = self.subject(index);
        subject.translated(values, kind.descriptor, &|other| self.id(other).ok())
    }
}

pub(super) fn not_applied(why: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::NotApplied, why)
}

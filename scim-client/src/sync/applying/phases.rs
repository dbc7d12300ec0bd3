//! Running the tasks: one action after another, and several tasks of it at a time.

use futures_util::{FutureExt, StreamExt, stream};

use super::run::{Run, not_applied};
use crate::error::{Error, Result};
use crate::remote::Remote;
use crate::sync::change::{Action, Change, Failure, Report};
use crate::sync::planning::Draft;
use crate::sync::subject::{Task, USERS};

/// Few enough for a server that hashes passwords to answer within the time limit.
const USERS_IN_BULK: usize = 100;

struct Progress<'a> {
    report: Report,
    ended: &'a mut (dyn FnMut(&Change) + Send),
}

impl Progress<'_> {
    fn end(&mut self, task: &Task, outcome: Result<()>) {
        let change = &task.change;
        (self.ended)(change);
        match outcome {
            Ok(()) => self.report.applied.push(change.clone()),
            Err(error) => self.report.failures.push(Failure {
                resource_type: change.resource_type,
                name: Some(change.name.clone()),
                action: Some(change.action),
                error,
            }),
        }
    }
}

pub(in crate::sync) async fn apply(
    remote: &Remote,
    draft: &Draft,
    concurrency: usize,
    ended: &mut (dyn FnMut(&Change) + Send),
) -> Report {
    let run = Run::new(remote, draft);
    let report = Report { applied: Vec::new(), failures: draft.failures.clone() };
    let mut progress = Progress { report, ended };
    let phase = |task: &Task| (task.change.action, draft.subjects[task.subject].kind);
    let phases: Vec<_> = draft.tasks.chunk_by(|a, b| phase(a) == phase(b)).collect();
    for tasks in phases {
        let is_new_users = phase(&tasks[0]) == (Action::Create, USERS);
        let mut tasks: Vec<&Task> = tasks.iter().collect();
        if is_new_users && remote.config().await.is_ok_and(|config| config.bulk() == Some(true)) {
            create_in_bulk(&run, &mut tasks, concurrency, &mut progress).await;
        }
        run_all(&run, tasks, concurrency, &mut progress).await;
    }
    progress.report
}

/// Leaves in `tasks` what must be created singly. That includes inactive users, whose replies
/// must be checked.
async fn create_in_bulk(
    run: &Run<'_>,
    tasks: &mut Vec<&Task>,
    concurrency: usize,
    progress: &mut Progress<'_>,
) {
    let mut active = tasks.clone();
    active.retain(|task| !run.subject(task.subject).0.is_inactive());
    let batches: Vec<_> = active.chunks(USERS_IN_BULK).filter(|batch| batch.len() > 1).collect();
    let create = |at: usize| {
        let subjects: Vec<_> = batches[at].iter().map(|task| task.subject).collect();
        async move {
            if !run.is_down() {
                run.create_in_bulk(&subjects).await;
            }
            at
        }
        .boxed()
    };
    let mut ended = stream::iter(0..batches.len()).map(create).buffer_unordered(concurrency);
    while let Some(at) = ended.next().await {
        let created = batches[at].iter().filter(|task| run.id(task.subject).is_ok());
        created.for_each(|task| progress.end(task, Ok(())));
    }
    tasks.retain(|task| run.id(task.subject).is_err());
}

/// An update that meets a conflict is tried again while others succeed, since one of them may
/// have given up the name.
async fn run_all(
    run: &Run<'_>,
    mut tasks: Vec<&Task>,
    concurrency: usize,
    progress: &mut Progress<'_>,
) {
    while !tasks.is_empty() {
        let mut conflicts: Vec<(&Task, Error)> = Vec::new();
        let applied = progress.report.applied.len();
        let perform = |at: usize| {
            let task = tasks[at];
            async move { (at, perform(run, task).await) }.boxed()
        };
        let mut ended = stream::iter(0..tasks.len()).map(perform).buffer_unordered(concurrency);
        while let Some((at, outcome)) = ended.next().await {
            match outcome {
                Err(error)
                    if error.has_status(&[409]) && tasks[at].change.action == Action::Update =>
                {
                    conflicts.push((tasks[at], error));
                }
                outcome => progress.end(tasks[at], outcome),
            }
        }
        drop(ended);
        if progress.report.applied.len() == applied {
            return conflicts.into_iter().for_each(|(task, error)| progress.end(task, Err(error)));
        }
        // A chain of renames that failed in this order succeeds in the other.
        tasks = conflicts.into_iter().rev().map(|(task, _)| task).collect();
    }
}

async fn perform(run: &Run<'_>, task: &Task) -> Result<()> {
    if run.is_down() {
        return Err(not_applied("not tried, since the server keeps failing"));
    }
    let (index, found) = (task.subject, run.subject(task.subject).0.found.as_ref());
    let outcome = match task.change.action {
        Action::Deactivate => run.deactivate(index, found).boxed().await,
        Action::RemoveMembers => {
            run.change_members(index, task.leaving.clone(), Vec::new()).boxed().await
        }
        Action::Delete => run.delete(index).boxed().await,
        Action::Update => run.update(index, found).boxed().await,
        Action::Create => run.create(index).boxed().await,
        Action::Link => run.link(index).boxed().await,
        Action::AddMembers => run.add_members(index, &task.joining).boxed().await,
    };
    run.note(outcome.as_ref().err());
    outcome
}

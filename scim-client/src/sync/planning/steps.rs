//! The steps of planning, in order.

use std::collections::{BTreeSet, HashSet};

use scim_runtime::message::RawResource;
use scim_runtime::schema::Returned;
use serde_json::Value;

use super::draft::Draft;
use super::matching::{Match, match_all};
use super::support::{abridge, unsupported};
use super::{members, prune, references};
use crate::error::{Error, ErrorKind, Result};
use crate::json::{Edit, as_shown, difference, text};
use crate::remote::{Remote, Scope};
use crate::sync::change::Action;
use crate::sync::options::Options;
use crate::sync::source::{Entries, Entry};
use crate::sync::subject::{GROUPS, Kind, Subject, USERS, label, retain_references};

pub(in crate::sync) async fn plan(
    remote: &Remote,
    source: &Entries,
    options: &Options,
) -> Result<Draft> {
    let mut draft = start(source);
    references::resolve(&mut draft, &source.all);
    let schemas = remote.documents_if_any("/Schemas").await?;
    let mut is_listed_whole = true;
    for kind in [USERS, GROUPS] {
        // A source of users alone says nothing about groups.
        if kind == GROUPS && !source.all.iter().any(|entry| entry.kind == GROUPS) {
            continue;
        }
        match list(remote, &draft.kinds[kind]).await {
            Ok(target) => {
                leave_out_unsupported(&mut draft, kind, &schemas, &target);
                match_up(&mut draft, kind, &source.all, target);
                report_open_twins(&mut draft, kind);
            }
            // Leavers must lose their accounts at a server that has no groups, too.
            Err(error) if kind == GROUPS && !error.is_outage() => {
                is_listed_whole = error.has_status(&[404, 501]);
                draft
                    .subjects
                    .iter_mut()
                    .for_each(|subject| subject.is_blocked |= subject.kind == GROUPS);
                draft.fail(
                    kind,
                    None,
                    error.with_detail(|why| format!("no group is synced: {why}")),
                );
            }
            Err(error) => return Err(error),
        }
    }
    (0..source.all.len()).for_each(|index| compare(&mut draft, index));
    members::plan(&mut draft, remote, options.concurrency).await?;
    if is_listed_whole {
        prune::plan(&mut draft, options);
    }
    draft.tasks.sort_by_key(|task| (task.change.action, draft.subjects[task.subject].kind));
    Ok(draft)
}

fn start(source: &Entries) -> Draft {
    let subject = |entry: &Entry| Subject {
        kind: entry.kind,
        name: label(&entry.values, source.descriptors[entry.kind]),
        wanted: entry.values.as_object().clone(),
        ..Subject::default()
    };
    let kind = |kind| Kind { descriptor: source.descriptors[kind], scope: scope(source, kind) };
    Draft {
        kinds: [kind(USERS), kind(GROUPS)],
        subjects: source.all.iter().map(subject).collect(),
        strangers: Default::default(),
        doubtful: HashSet::new(),
        tasks: Vec::new(),
        failures: Vec::new(),
        warnings: source.warnings.clone(),
    }
}

/// Attributes are named only where that is needed: to keep members out of a list of groups, and
/// to get what is returned on request.
fn scope(source: &Entries, kind: usize) -> Scope {
    let descriptor = source.descriptors[kind];
    let entries = source.all.iter().filter(|entry| entry.kind == kind);
    let used: BTreeSet<_> =
        entries.flat_map(|entry| entry.values.as_object().keys()).cloned().collect();
    let on_request = descriptor.paths().into_iter().filter(|path| {
        let outermost = path.extension().unwrap_or(path.attribute());
        path.leaf().returned() == Returned::Request && used.contains(outermost.name())
    });
    let mut names: BTreeSet<_> = on_request.map(|path| path.to_string()).collect();
    if kind == USERS && names.is_empty() {
        return Scope::plain();
    }
    let basics = ["id", "externalId", "meta", "userName", "displayName", "active"];
    names.extend(
        basics.into_iter().filter(|name| descriptor.attribute(name).is_some()).map(String::from),
    );
    names.extend(used);
    Scope::only(names.into_iter().collect::<Vec<_>>().join(","))
}

async fn list(remote: &Remote, kind: &Kind) -> Result<Vec<RawResource>> {
    let all = remote.fetch_as_sent(kind.descriptor, None, &kind.scope).await?;
    if all.iter().any(|resource| resource.id().is_none()) {
        let why = format!("the target lists a {} that has no id", kind.descriptor.name());
        return Err(Error::new(ErrorKind::Incomplete, why));
    }
    Ok(all.into_iter().map(|resource| as_shown(resource, kind.descriptor)).collect())
}

fn leave_out_unsupported(
    draft: &mut Draft,
    kind: usize,
    schemas: &[RawResource],
    target: &[RawResource],
) {
    let descriptor = draft.kinds[kind].descriptor;
    let (paths, mut met) = (unsupported(descriptor, schemas, target), HashSet::new());
    for subject in draft.subjects.iter_mut().filter(|s| s.kind == kind && !paths.is_empty()) {
        let whole = subject.wanted.clone();
        met.extend(
            paths
                .iter()
                .filter(|path| abridge(&mut subject.wanted, **path))
                .map(ToString::to_string),
        );
        subject.unabridged = Some(whole).filter(|whole| *whole != subject.wanted);
    }
    let name = descriptor.name();
    let warning =
        |path| format!("{name}: the target does not declare {path}, so it is not kept up to date");
    draft.warnings.extend(met.into_iter().map(warning));
}

fn match_up(draft: &mut Draft, kind: usize, entries: &[Entry], target: Vec<RawResource>) {
    let (indexes, source): (Vec<_>, Vec<_>) = entries
        .iter()
        .enumerate()
        .filter(|(_, e)| e.kind == kind)
        .map(|(at, e)| (at, &e.values))
        .unzip();
    let matches =
        match_all(&source, &target.iter().collect::<Vec<_>>(), draft.kinds[kind].descriptor);
    let mut target: Vec<_> = target.into_iter().map(Some).collect();
    for (index, found) in indexes.iter().zip(&matches) {
        if let Match::Found(at) = found {
            draft.subjects[*index].found = target[*at].take();
        }
    }
    for (index, found) in indexes.into_iter().zip(matches) {
        if let Match::Blocked(why, candidates) = found {
            draft.subjects[index].is_blocked = true;
            draft.hold_back(index, why);
            let candidates = candidates.into_iter().filter_map(|at| target[at].take());
            draft
                .doubtful
                .extend(candidates.filter_map(|resource| resource.id().map(String::from)));
        }
    }
    draft.strangers[kind] = target.into_iter().flatten().collect();
}

/// A leaver may have a second account with the same `externalId`, which the match did not choose.
fn report_open_twins(draft: &mut Draft, kind: usize) {
    let open =
        draft.strangers[kind].iter().filter(|other| other.get("active").is_none_or(|a| a != false));
    let open: HashSet<_> = open.filter_map(|other| text(other, "externalId")).collect();
    let has_twin = |subject: &Subject| {
        let external_id = subject.wanted.get("externalId").and_then(Value::as_str);
        subject.kind == kind
            && subject.is_inactive()
            && external_id.is_some_and(|id| open.contains(id))
    };
    let leavers: Vec<_> =
        (0..draft.subjects.len()).filter(|at| has_twin(&draft.subjects[*at])).collect();
    for leaver in leavers {
        draft.hold_back(leaver, "another account with its externalId is still active");
    }
}

fn compare(draft: &mut Draft, index: usize) {
    let subject = &draft.subjects[index];
    if subject.is_blocked {
        return;
    }
    let descriptor = draft.kinds[subject.kind].descriptor;
    let mut tasks = Vec::new();
    if let Some(found) = &subject.found {
        let wanted =
            subject.translated(&subject.wanted, descriptor, &|at| draft.subjects[at].found_id());
        let edits = difference(&wanted, found.as_object(), descriptor);
        let mut names: Vec<_> = edits.iter().map(Edit::short_name).collect();
        if subject.is_inactive() && names.extract_if(.., |name| name == "active").count() > 0 {
            tasks.push((Action::Deactivate, Vec::new()));
        }
        tasks.extend((!names.is_empty()).then_some((Action::Update, names)));
    } else {
        tasks.push((Action::Create, Vec::new()));
    }
    let is_new =
        |at: &usize| draft.subjects[*at].found.is_none() && !draft.subjects[*at].is_blocked;
    if subject.links.values().any(is_new) {
        let mut names = Vec::new();
        retain_references(
            &mut subject.wanted.clone(),
            descriptor.attributes(),
            &mut |_, attribute| {
                names.push(attribute.name().to_owned());
                true
            },
        );
        tasks.extend((!names.is_empty()).then_some((Action::Link, names)));
    }
    for (action, details) in tasks {
        draft.add_task(index, action, details);
    }
}

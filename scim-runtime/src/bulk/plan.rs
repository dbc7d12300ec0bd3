//! Finding what each operation waits for.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Mutex, PoisonError};

use http::{Method, StatusCode};

use super::order::order;
use super::request::undefined;
use super::{BulkOperation, BulkRequest};
use crate::codec::{Decoder, Purpose, Reading};
use crate::error::{Error, Quoted, Result};
use crate::patch;
use crate::rules::Rules;
use crate::schema::Descriptor;

/// The order in which to run a [`BulkRequest`].
///
/// Next is always the earliest operation that is ready: those that it refers to, and earlier ones
/// on the same resource, have run.
#[derive(Debug, Clone)]
pub struct Plan(Vec<Step>);

/// One operation's turn in a [`Plan`].
#[derive(Debug, Clone)]
pub struct Step {
    index: usize,
    references: Vec<usize>,
    refusal: Option<Error>,
}

impl Step {
    /// The operation's position in the request.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The positions of the operations whose bulkId it uses. If one has failed, this one is a 409.
    pub fn references(&self) -> &[usize] {
        &self.references
    }

    /// Why it cannot run: it is malformed, in a cycle, or refers to itself or to nothing.
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }
}

impl Plan {
    /// Plans a request on these resource types, whose descriptors say where references can stand.
    pub fn new(request: &BulkRequest, types: &[&'static Descriptor], rules: &Rules) -> Self {
        let types: Vec<_> =
            types.iter().map(|kind| (*kind, kind.endpoint(), kind.is_singleton())).collect();
        Self::with_singletons(request, &types, rules)
    }

    /// Each type comes with its endpoint, and with whether it is served as a singleton.
    pub(crate) fn with_singletons(
        request: &BulkRequest,
        types: &[(&'static Descriptor, &str, bool)],
        rules: &Rules,
    ) -> Self {
        let operations = request.operations();
        let mut definers = HashMap::new();
        for (index, operation) in operations.iter().enumerate() {
            if let Some(bulk_id) = operation.bulk_id() {
                definers.entry(bulk_id).or_insert(index);
            }
        }
        let mut queues = Queues::default();
        let (mut steps, mut waits) = (Vec::new(), Vec::new());
        for (index, operation) in operations.iter().enumerate() {
            let target = Target::of(operation, types);
            let found = references(index, operation, target.as_ref(), &definers, rules);
            let mut waits_for = queues.join(
                index,
                operation.bulk_id(),
                target.filter(|_| found.is_ok()),
                &definers,
            );
            waits_for.extend(found.iter().flatten());
            waits.push(waits_for);
            steps.push(Some(Step {
                index,
                refusal: found.as_ref().err().cloned(),
                references: found.unwrap_or_default(),
            }));
        }
        let ordered = order(&waits).into_iter().filter_map(|(index, in_cycle)| {
            let mut step = steps[index].take()?;
            if in_cycle {
                step.refusal = Some(Error::new(
                    StatusCode::CONFLICT,
                    "the operation's bulkId references form a cycle",
                ));
            }
            Some(step)
        });
        Self(ordered.collect())
    }

    /// Every operation, in the order in which to run them.
    pub fn steps(&self) -> &[Step] {
        &self.0
    }
}

/// The resource that an operation is on.
struct Target {
    descriptor: &'static Descriptor,
    /// `None` for one that is about to be created.
    id: Option<String>,
}

impl Target {
    fn of(operation: &BulkOperation, types: &[(&'static Descriptor, &str, bool)]) -> Option<Self> {
        let address = operation.address().0?;
        let (descriptor, _, singleton) =
            *types.iter().find(|(_, endpoint, _)| address.is_at(endpoint))?;
        let creates = operation.method == Some(Method::POST) && !singleton;
        let id = address
            .id
            .map(String::from)
            .or_else(|| (!creates).then(|| descriptor.name().to_owned()));
        Some(Self { descriptor, id })
    }

    fn bulk_id(&self) -> Option<&str> {
        self.id.as_deref()?.strip_prefix("bulkId:")
    }
}

/// The operations that this one refers to.
fn references(
    index: usize,
    operation: &BulkOperation,
    target: Option<&Target>,
    definers: &HashMap<&str, usize>,
    rules: &Rules,
) -> Result<Vec<usize>> {
    if let Some(fault) = &operation.fault {
        return Err(fault.clone());
    }
    if let Some(bulk_id) =
        operation.bulk_id().filter(|bulk_id| definers.get(bulk_id) != Some(&index))
    {
        return Err(Error::value(format!(
            "an earlier operation has the bulkId {}",
            Quoted(bulk_id)
        )));
    }
    let Some(target) = target else { return Ok(Vec::new()) };
    let mut names = names_in_data(operation, target.descriptor, rules);
    names.extend(target.bulk_id().map(str::to_owned));
    let definer = |name: &String| match definers.get(name.as_str()) {
        Some(definer) if *definer == index => {
            Err(Error::value(format!("the operation refers to its own bulkId {}", Quoted(name))))
        }
        Some(definer) => Ok(*definer),
        None => Err(undefined(name)),
    };
    names.iter().map(definer).collect()
}

/// Reads the data as it will be read when it runs, and notes each bulkId that is asked for.
fn names_in_data(
    operation: &BulkOperation,
    descriptor: &'static Descriptor,
    rules: &Rules,
) -> BTreeSet<String> {
    let names = Mutex::new(BTreeSet::new());
    let note = |name: &str, _| {
        names.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned());
        None
    };
    let (reading, mut violations) =
        (Reading { rules, bulk_ids: Some(&note) }, rules.no_violations());
    // Faulty data, or a workaround that panics on it, fails in the same way in its turn.
    let read = std::panic::AssertUnwindSafe(|| match operation.method {
        Some(Method::PATCH) => {
            drop(patch::read(operation.body(), descriptor, reading, &mut violations))
        }
        Some(Method::POST | Method::PUT) => drop(
            Decoder::new(reading, Purpose::Resource, &mut violations)
                .resource(operation.body(), descriptor),
        ),
        _ => {}
    });
    std::panic::catch_unwind(read).ok();
    names.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the operations on one resource in the order in which they were sent.
#[derive(Default)]
struct Queues {
    last: HashMap<(&'static str, String), usize>,
    /// For each operation so far, the id of its resource, seen through bulkIds where possible.
    resolved: Vec<Option<String>>,
}

impl Queues {
    /// The earlier operations that this one must follow.
    fn join(
        &mut self,
        index: usize,
        bulk_id: Option<&str>,
        target: Option<Target>,
        definers: &HashMap<&str, usize>,
    ) -> Vec<usize> {
        let definer = target.as_ref().and_then(|target| definers.get(target.bulk_id()?));
        let real_id = definer.and_then(|definer| self.resolved.get(*definer)?.clone());
        let (name, id) = target.map_or(("", None), |target| (target.descriptor.name(), target.id));
        self.resolved.push(real_id.clone().or(id.clone()));
        // Operations that named this one's resource before it came run after it, but keep their
        // place before later ones.
        let early = bulk_id.and_then(|bulk_id| self.last.get(&(name, format!("bulkId:{bulk_id}"))));
        let tail = early.copied().filter(|_| real_id.is_none()).unwrap_or(index);
        let queued = |id| self.last.insert((name, id), tail).filter(|earlier| *earlier != tail);
        id.into_iter().chain(real_id).filter_map(queued).collect()
    }
}

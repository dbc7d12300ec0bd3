//! PATCH (RFC 7644 section 3.5.2).
//!
//! A request is read into raw operations, repaired, and resolved into typed [`Operation`]s. These
//! run on drafts that lie over the untouched value. Only when all have run and the drafts have been
//! checked is anything written, which makes a patch atomic without copying the resource.

mod addition;
mod budget;
mod carry;
mod changes;
mod commit;
mod diff;
mod draft;
mod editor;
mod engine;
mod finish;
mod identity;
mod index;
mod operation;
mod other;
mod path;
mod put;
mod reference;
mod removal;
mod request;
mod resolve;
mod visit;

use std::fmt;
use std::marker::PhantomData;

use serde::ser::{Serialize, SerializeMap, Serializer};

pub(crate) use carry::origins;
pub use diff::diff;
pub(crate) use diff::writable;
pub(crate) use editor::nothing_to_remove;
pub(crate) use identity::{Identity, Seen};
pub use operation::{Op, Operation};
pub use other::OtherExtensionChange;
pub(crate) use put::{assign, put};
pub use visit::Outcome;
#[doc(hidden)]
pub use visit::{BoxFuture, Dispatch};

use crate::codec::{Body, Reading};
use crate::error::{Result, Violations};
use crate::resource::ScimResource;
use crate::rules::Rules;
use crate::schema::Descriptor;
use crate::validate::run_hooks;

const PATCH_URN: &str = "urn:ietf:params:scim:api:messages:2.0:PatchOp";

/// A PATCH request for an `R`, with its paths resolved and its values typed.
/// It serializes as a SCIM `PatchOp` message.
///
/// ```
/// use scim_runtime::{Patch, Rules, model::User};
///
/// let request = br#"{"Operations": [{"op": "Replace", "path": "active", "value": "False"}]}"#;
/// let mut user = User { user_name: "ana".into(), active: Some(true), ..User::default() };
/// assert!(Patch::from_json(request, &Rules::default())?.apply(&mut user)?.changed());
/// assert_eq!(user.active, Some(false));
/// # Ok::<(), scim_runtime::Error>(())
/// ```
pub struct Patch<R> {
    pub(crate) steps: Steps,
    rules: Rules,
    subject: PhantomData<fn(&mut R)>,
}

/// What a request resolves to.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Steps {
    pub operations: Vec<Operation>,
    /// Each `id` that came inside a value, with the index of its operation. It must be the
    /// resource's own.
    pub ids: Vec<(usize, String)>,
}

/// What applying a [`Patch`] did.
// Not `Copy`, so that it can come to say more.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Applied {
    changed: bool,
    /// Whether every change could be written. If not, there are violations.
    pub(crate) whole: bool,
}

impl Applied {
    /// Whether the value now differs from what it was.
    pub fn changed(&self) -> bool {
        self.changed
    }
}

/// Reads and resolves a request. An operation whose value has the wrong type is a violation.
pub(crate) fn read(
    body: Body<'_>,
    descriptor: &'static Descriptor,
    reading: Reading<'_>,
    violations: &mut Violations,
) -> Result<Steps> {
    request::with_operations(body, descriptor, reading.rules, |raw| {
        resolve::resolve(raw, descriptor, reading, violations)
    })
}

impl<R> Patch<R> {
    pub(crate) fn from_steps(steps: Steps, rules: Rules) -> Self {
        Self { steps, rules, subject: PhantomData }
    }

    /// A patch of operations on attributes of `R`, under the default rules.
    #[doc(hidden)]
    pub fn from_operations(mut operations: Vec<Operation>) -> Self {
        operations.iter_mut().enumerate().for_each(|(index, operation)| operation.index = index);
        Self::from_steps(Steps { operations, ids: Vec::new() }, Rules::default())
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The same operations, to be applied under other rules.
    #[must_use]
    pub fn with_rules(self, rules: &Rules) -> Self {
        Self::from_steps(self.steps, rules.clone())
    }

    /// The operations. One that came without a path has been split by attribute.
    pub fn operations(&self) -> &[Operation] {
        &self.steps.operations
    }

    /// Whether there are no operations.
    pub fn is_empty(&self) -> bool {
        self.steps.operations.is_empty()
    }
}

impl<R: ScimResource> Patch<R> {
    /// Reads a `PatchOp` message: repairs it, resolves its paths and types its values.
    pub fn from_json(body: &[u8], rules: &Rules) -> Result<Self> {
        Self::from_body(Body::Bytes(body), Reading::new(rules))
    }

    pub(crate) fn from_body(body: Body<'_>, reading: Reading<'_>) -> Result<Self> {
        let rules = reading.rules;
        let mut violations = rules.no_violations();
        let steps = read(body, R::describe(), reading, &mut violations)?;
        if violations.is_empty() {
            return Ok(Self::from_steps(steps, rules.clone()));
        }
        steps.operations.iter().for_each(|operation| operation.check_constraints(&mut violations));
        Err(R::describe().refusal(violations))
    }

    /// Applies the operations in order, then fills defaults, checks constraints and runs the hooks.
    /// After an error `resource` is exactly as it was.
    pub fn apply(&self, resource: &mut R) -> Result<Applied> {
        let mut violations = self.rules.no_violations();
        let plan =
            engine::plan(&self.steps, resource, R::describe(), &self.rules, &mut violations)?;
        let applied = plan.applied();
        if R::describe().has_hooks && applied.changed && applied.whole {
            // Hooks judge the typed result, so they get a copy that can be thrown away.
            let mut candidate = resource.clone();
            plan.commit(&mut candidate);
            run_hooks(&candidate, R::describe(), &mut violations);
            R::describe().accept(violations)?;
            *resource = candidate;
        } else {
            R::describe().accept(violations)?;
            plan.commit(resource);
        }
        Ok(applied)
    }

    /// Applies the operations to a copy that the caller will drop if there are violations.
    /// `mend` gets a changed copy before the hooks do, and says whether it still is changed.
    pub(crate) fn apply_to_copy(
        &self,
        copy: &mut R,
        violations: &mut Violations,
        mend: impl FnOnce(&mut R) -> Result<bool>,
    ) -> Result<Applied> {
        let plan = engine::plan(&self.steps, copy, R::describe(), &self.rules, violations)?;
        let mut applied = plan.applied();
        if applied.whole {
            plan.commit(copy);
            applied.changed = applied.changed && mend(copy)?;
            if applied.changed || !violations.is_empty() {
                run_hooks(copy, R::describe(), violations);
            }
        }
        Ok(applied)
    }
}

impl<R> Serialize for Patch<R> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let mut map = output.serialize_map(Some(2))?;
        map.serialize_entry("schemas", &[PATCH_URN])?;
        map.serialize_entry("Operations", self.operations())?;
        map.end()
    }
}

impl<R> Clone for Patch<R> {
    fn clone(&self) -> Self {
        Self::from_steps(self.steps.clone(), self.rules.clone())
    }
}

/// Compares the operations, not the rules.
impl<R> PartialEq for Patch<R> {
    fn eq(&self, other: &Self) -> bool {
        self.operations() == other.operations()
    }
}

impl<R> fmt::Debug for Patch<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Patch").field(&self.operations()).finish()
    }
}

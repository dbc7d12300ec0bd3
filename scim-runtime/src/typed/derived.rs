//! What a derived struct offers to the code generated for it and for types that flatten it.

use super::path::PathEnum;
use super::request::PatchEnum;
use crate::ScimResource;
use crate::error::Violations;
use crate::schema::Descriptor;
use crate::value::{Slot, Structure, Value, View};

/// All that is asked of a flattened type, in one trait so that a wrong type gives one error.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource, so it cannot be flattened",
    label = "`flatten` needs a type that derives `ScimResource`, with no `Option` around it"
)]
#[allow(missing_docs, reason = "each item forwards to its namesake")]
pub trait Flatten: Sized {
    type BasePath: PathEnum;
    type BasePatch: PatchEnum;
    const COUNT: usize;
    const BASE_NAME: &'static str;
    const BASE_SCHEMA: &'static str;
    const BASE_ENDPOINT: &'static str;
    const BASE_NAMES: &'static Names;

    fn descriptor() -> &'static Descriptor;
    fn read(&self, index: usize) -> View<'_>;
    fn slot(&self, index: usize) -> Option<&dyn Slot>;
    fn slot_mut(&mut self, index: usize) -> Option<&mut dyn Slot>;
    fn take_from(values: &mut [Value]) -> Option<Self>;
    fn run_hooks(&self, violations: &mut Violations);
}

#[diagnostic::do_not_recommend]
impl<R: ScimResource> Flatten for R {
    type BasePath = R::Path;
    type BasePatch = R::Patch;
    const COUNT: usize = R::LEN;
    const BASE_NAME: &'static str = R::NAME;
    const BASE_SCHEMA: &'static str = R::SCHEMA;
    const BASE_ENDPOINT: &'static str = R::ENDPOINT;
    const BASE_NAMES: &'static Names = R::NAMES;

    fn descriptor() -> &'static Descriptor {
        R::describe()
    }

    #[inline]
    fn read(&self, index: usize) -> View<'_> {
        self.get(index)
    }

    fn slot(&self, index: usize) -> Option<&dyn Slot> {
        self.field(index)
    }

    fn slot_mut(&mut self, index: usize) -> Option<&mut dyn Slot> {
        self.field_mut(index)
    }

    #[inline]
    fn take_from(values: &mut [Value]) -> Option<Self> {
        R::assemble(values)
    }

    fn run_hooks(&self, violations: &mut Violations) {
        self.run_hook(None, violations);
    }
}

/// The type of a `skip` field.
#[diagnostic::on_unimplemented(
    message = "a `skip` field is built with `Default`, which `{Self}` does not implement",
    label = "implement `Default` for this type, or wrap it in an `Option`"
)]
pub trait Skipped {
    /// The default value.
    fn blank() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Skipped for T {
    fn blank() -> Self {
        T::default()
    }
}

/// `T`. Wrapping a type in this lets generated code choose the tokens that an error points at.
pub type Same<T> = T;

/// The body of a struct's `Item::build`.
#[inline]
pub fn build_struct<T: Structure>(value: Value) -> Option<T> {
    match value {
        Value::Record(mut record) => T::assemble(&mut record.0),
        _ => None,
    }
}

/// The wire names of a resource, for the compiler to compare across a `flatten`.
pub struct Names {
    base: Option<&'static Names>,
    own: &'static [&'static str],
}

impl Names {
    /// The base of a type that flattens nothing.
    pub const NONE: &'static Self = &Self { base: None, own: &[] };

    /// A struct's own names, after those of the type that it flattens.
    pub const fn new(base: &'static Self, own: &'static [&'static str]) -> Self {
        Self { base: Some(base), own }
    }

    /// Whether the flattened type has the name at `position` too.
    pub const fn is_inherited(&self, position: usize) -> bool {
        let mut next = self.base;
        while let Some(base) = next {
            if contains(base.own, self.own[position]) {
                return true;
            }
            next = base.base;
        }
        false
    }

    /// Whether the URN at `position` differs from `schema` and from every name before it.
    /// An empty one belongs to a type that has its own error.
    pub const fn is_new_urn(&self, position: usize, schema: &str) -> bool {
        let (urn, earlier) = (self.own[position], self.own.split_at(position).0);
        let taken = urn.eq_ignore_ascii_case(schema) || contains(earlier, urn);
        urn.is_empty() || !(taken || self.is_inherited(position))
    }
}

/// Whether `name` is among `names`, in any ASCII case.
pub(super) const fn contains(mut names: &[&str], name: &str) -> bool {
    while let [first, rest @ ..] = names {
        if first.eq_ignore_ascii_case(name) {
            return true;
        }
        names = rest;
    }
    false
}

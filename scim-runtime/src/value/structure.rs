//! A derived struct, as the engines see it.

use std::any::Any;

use super::{Object, Slot, Value};
use crate::error::Violations;
use crate::schema::{Attribute, Descriptor};

/// A derived struct's fields, by their index in its descriptor.
pub trait Fields: Object + Any + Send {
    /// The field at `index`.
    fn field(&self, index: usize) -> Option<&dyn Slot>;

    /// The field at `index`.
    fn field_mut(&mut self, index: usize) -> Option<&mut dyn Slot>;

    /// Runs the struct's own hook, after that of a flattened type.
    /// `parent` is the attribute that holds the struct, unless it is a resource.
    fn run_hook(&self, _parent: Option<&'static Attribute>, _violations: &mut Violations) {}
}

/// A derived struct.
pub trait Structure: Fields + Sized {
    /// The number of attributes. Those of a flattened type come first, so they keep their indexes.
    const LEN: usize;

    /// The struct's descriptor.
    fn describe() -> &'static Descriptor;

    /// Builds the struct out of one value for each attribute; `None` if a required one is missing.
    fn assemble(values: &mut [Value]) -> Option<Self>;
}

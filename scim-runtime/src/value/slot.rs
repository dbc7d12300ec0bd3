//! Writing to a field without knowing its type.

use std::any::Any;

use super::{Fields, Value};

/// A field of any type. A value that does not fit leaves it as it was.
pub trait Slot: Any + Send + Sync {
    /// The value at `position`, in its own type.
    fn item(&self, position: usize) -> Option<&dyn Any>;

    /// The value at `position`, in its own type.
    fn item_mut(&mut self, position: usize) -> Option<&mut dyn Any>;

    /// The struct at `position`.
    fn struct_at(&self, position: usize) -> Option<&dyn Fields>;

    /// The struct at `position`.
    fn struct_at_mut(&mut self, position: usize) -> Option<&mut dyn Fields>;

    /// Replaces the whole field.
    fn assign(&mut self, value: Value);

    /// Replaces the value at `position`, or appends if that is past the end.
    fn put(&mut self, position: usize, value: Value);

    /// Removes the values at these ascending positions from a list.
    fn remove_all(&mut self, positions: &[usize]);

    /// Keeps only the values of a list at these positions, in this order.
    fn rearrange(&mut self, positions: &[usize]);
}

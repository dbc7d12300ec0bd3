//! Which Rust types can be a field. The engines never see these traits, only views and slots.

mod item;
mod slot;
mod spec;

use std::any::Any;

pub use item::{Item, ScimValue, Wire, class};

use crate::schema::Spec;
use crate::typed::ListChange;
use crate::typed::generated::{PatchEnum, PathEnum};
use crate::value::{List, Slot, Value, View};

/// How many values a [`Field`] holds.
pub mod arity {
    /// `T`.
    pub enum One {}
    /// `Option<T>`.
    pub enum Optional {}
    /// `Vec<T>`.
    pub enum Many {}
}

/// The type of a field: an [`Item`], or an `Option` or `Vec` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a SCIM attribute",
    label = "change this type, or mark the field `#[scim(skip)]`",
    note = "use `String`, `bool`, an integer, `f64`, `DateTime`, `Binary` or `Password`; a type that \
            derives `ScimComplex` or `ScimEnum`, or implements `ScimValue`; or an `Option` or `Vec` of one"
)]
pub trait Field: Any + Send + Sync + Sized {
    /// The type of one value.
    type Item: Item;
    /// The item's class.
    type Class;
    /// The item's path enum.
    type Path: PathEnum;
    /// What an operation does to the field.
    type Change: PatchEnum;
    /// One of the types in [`arity`].
    type Arity;
    /// Whether the type can be unassigned.
    const OPTIONAL: bool;
    /// Whether the type can hold several values.
    const MULTI_VALUED: bool;
    /// The item's schema, if it is an extension.
    const URN: &'static str = <Self::Item as Item>::URN;

    /// The field's value, borrowed.
    fn read(&self) -> View<'_>;

    /// The typed field; `None` if `value` is incomplete or has another type.
    fn from_value(value: Value) -> Option<Self>;

    /// Every value.
    fn values(&self) -> &[Self::Item];

    /// Every value.
    fn values_mut(&mut self) -> &mut [Self::Item];

    /// The list, if the field is multi-valued.
    fn list_mut(&mut self) -> Option<&mut Vec<Self::Item>> {
        None
    }

    /// Lets go of a list that has been emptied, where the type can tell that from having none.
    fn tidy(&mut self) {}

    /// Starts the definition of a field of this type.
    fn spec(name: &'static str, description: &'static str) -> Spec {
        Spec::of::<Self>(name, description)
    }

    /// The field, without its type.
    fn slot(&self) -> Option<&dyn Slot> {
        Some(self)
    }

    /// The field, without its type.
    fn slot_mut(&mut self) -> Option<&mut dyn Slot> {
        Some(self)
    }

    /// Builds the field out of `values[index]`.
    #[inline]
    fn take_from(values: &mut [Value], index: usize) -> Option<Self> {
        Self::from_value(values.get_mut(index)?.take())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Item> Field for T {
    type Item = T;
    type Class = T::Class;
    type Path = T::Path;
    type Change = T::Change;
    type Arity = arity::One;
    const OPTIONAL: bool = false;
    const MULTI_VALUED: bool = false;

    #[inline]
    fn read(&self) -> View<'_> {
        self.view()
    }

    #[inline]
    fn from_value(value: Value) -> Option<Self> {
        T::build(value)
    }

    fn values(&self) -> &[T] {
        std::slice::from_ref(self)
    }

    fn values_mut(&mut self) -> &mut [T] {
        std::slice::from_mut(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Item> Field for Option<T> {
    type Item = T;
    type Class = T::Class;
    type Path = T::Path;
    type Change = T::Change;
    type Arity = arity::Optional;
    const OPTIONAL: bool = true;
    const MULTI_VALUED: bool = false;

    #[inline]
    fn read(&self) -> View<'_> {
        self.as_ref().map_or(View::Unassigned, T::view)
    }

    #[inline]
    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Absent | Value::Null => Some(None),
            value => T::build(value).map(Some),
        }
    }

    fn values(&self) -> &[T] {
        self.as_slice()
    }

    fn values_mut(&mut self) -> &mut [T] {
        self.as_mut_slice()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Item> Field for Vec<T> {
    type Item = T;
    type Class = T::Class;
    type Path = T::Path;
    type Change = ListChange<T>;
    type Arity = arity::Many;
    const OPTIONAL: bool = true;
    const MULTI_VALUED: bool = true;

    #[inline]
    fn read(&self) -> View<'_> {
        if self.is_empty() { View::Unassigned } else { View::List(self) }
    }

    fn from_value(value: Value) -> Option<Self> {
        match value {
            Value::Absent | Value::Null => Some(Self::new()),
            Value::List(values) => {
                let mut items = Self::with_capacity(values.len());
                for value in values {
                    items.push(T::build(value)?);
                }
                Some(items)
            }
            _ => None,
        }
    }

    fn values(&self) -> &[T] {
        self
    }

    fn values_mut(&mut self) -> &mut [T] {
        self
    }

    fn list_mut(&mut self) -> Option<&mut Self> {
        Some(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Item> Field for Option<Vec<T>> {
    type Item = T;
    type Class = T::Class;
    type Path = T::Path;
    type Change = ListChange<T>;
    type Arity = arity::Many;
    const OPTIONAL: bool = true;
    const MULTI_VALUED: bool = true;

    #[inline]
    fn read(&self) -> View<'_> {
        self.as_ref().map_or(View::Unassigned, Vec::read)
    }

    fn from_value(value: Value) -> Option<Self> {
        Vec::from_value(value).map(|items| Some(items).filter(|items| !items.is_empty()))
    }

    fn values(&self) -> &[T] {
        self.as_deref().unwrap_or_default()
    }

    fn values_mut(&mut self) -> &mut [T] {
        self.as_deref_mut().unwrap_or_default()
    }

    fn list_mut(&mut self) -> Option<&mut Vec<T>> {
        Some(self.get_or_insert_default())
    }

    fn tidy(&mut self) {
        self.take_if(|items| items.is_empty());
    }
}

impl<T: Item> List for Vec<T> {
    #[inline]
    fn count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn at(&self, position: usize) -> View<'_> {
        self.get(position).map_or(View::Unassigned, T::view)
    }
}

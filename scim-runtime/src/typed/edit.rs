//! Operations built from handles, in the form that parsing their JSON would give.

use std::fmt;
use std::marker::PhantomData;

use super::handle::Includes;
use crate::filter::{Expr, Operator};
use crate::patch::{Op, Operation, Patch, writable};
use crate::resource::ScimResource;
use crate::schema::AttributePath;
use crate::value::{Item, Scalar, Value};

/// A change to an `R`, built from a [`Handle`](super::Handle). A [`Patch`] is made of these.
///
/// It is usually one operation. An empty list adds or removes nothing and needs none, and a whole
/// extension needs one for each attribute.
#[must_use = "an edit does nothing until it is part of a patch"]
pub struct Edit<R> {
    operations: Vec<Operation>,
    subject: PhantomData<fn(&mut R)>,
}

/// Where an operation acts.
#[derive(Debug, Clone)]
pub(super) struct Site {
    pub path: AttributePath,
    pub filter: Option<Expr>,
    pub sub_filter: Option<Expr>,
}

impl Site {
    pub fn whole(path: AttributePath) -> Self {
        Self { path, filter: None, sub_filter: None }
    }

    pub fn narrowed(self, filter: Expr) -> Self {
        match self.path.sub {
            Some(_) => Self { sub_filter: Some(filter), ..self },
            None => Self { filter: Some(filter), ..self },
        }
    }

    pub fn assign<R, T: Item>(self, op: Op, items: &[T]) -> Edit<R> {
        let values = items.iter().map(|item| writable(item.view(), self.path));
        let mut values = values.filter(|value| !value.is_empty());
        let value = match self.path.leaf().multi_valued {
            true => Value::List(values.collect()),
            false => values.next().unwrap_or_default(),
        };
        // A value that no request can carry, such as a password's hash, must not become a removal.
        let unsendable = value.is_empty() && items.iter().any(|item| item.fields().is_none());
        Edit::of(if unsendable { Vec::new() } else { self.write(op, value) })
    }

    pub fn remove<R>(self) -> Edit<R> {
        Edit::of(vec![self.operation(Op::Remove, Value::Absent)])
    }

    pub fn remove_values<R>(self, keys: impl Iterator<Item = impl Item>) -> Edit<R> {
        let leaf = self.path.leaf();
        let key = leaf.value_sub().or(leaf.element.as_deref()).map(AttributePath::of);
        let terms = keys.filter_map(|value| {
            let value = value.view().into_scalar().map(Scalar::into_owned)?;
            Some(Expr::compare(key?, Operator::Equal, value))
        });
        terms.reduce(Expr::or).map_or(Edit::of(Vec::new()), |any| self.narrowed(any).remove())
    }

    fn write(self, op: Op, mut value: Value) -> Vec<Operation> {
        let (path, leaf) = (self.path, self.path.leaf());
        if value.is_empty() {
            let removal =
                Operation { unassigns: true, ..self.operation(Op::Remove, Value::Absent) };
            return if op == Op::Replace { vec![removal] } else { Vec::new() };
        }
        if let Value::Record(record) = &mut value {
            let members =
                record.0.iter_mut().zip(&leaf.subs).filter(|(_, sub)| !sub.is_read_only());
            if leaf.extension {
                let write = |(value, sub): (&mut Value, _)| {
                    Self::whole(path.child(sub)).write(op, value.take())
                };
                return members.flat_map(write).collect();
            }
            // SCIM's replace keeps the sub-attributes that it does not mention.
            let cleared = members
                .filter(|(value, sub)| op == Op::Replace && value.is_absent() && !sub.required);
            cleared.for_each(|(value, _)| *value = Value::Null);
        }
        vec![self.operation(op, value)]
    }

    fn operation(self, op: Op, value: Value) -> Operation {
        Operation {
            sub_filter: self.sub_filter,
            ..Operation::new(op, self.path, self.filter, value)
        }
    }
}

impl<R> Edit<R> {
    fn of(operations: Vec<Operation>) -> Self {
        Self { operations, subject: PhantomData }
    }
}

impl<R> Clone for Edit<R> {
    fn clone(&self) -> Self {
        Self::of(self.operations.clone())
    }
}

impl<R> fmt::Debug for Edit<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Edit").field(&self.operations).finish()
    }
}

impl<R: ScimResource> Patch<R> {
    /// Appends an edit of `R`, or of a resource that `R` flattens.
    #[must_use]
    pub fn with<O>(mut self, edit: Edit<O>) -> Self
    where
        R: Includes<O>,
    {
        let operations = &mut self.steps.operations;
        let next = operations.last().map_or(0, |last| last.index + 1);
        let numbered = edit.operations.into_iter().zip(next..);
        operations.extend(numbered.map(|(operation, index)| Operation { index, ..operation }));
        self
    }
}

/// A patch with no operations, under the default rules.
impl<R: ScimResource> Default for Patch<R> {
    fn default() -> Self {
        Self::from_operations(Vec::new())
    }
}

impl<R: ScimResource> FromIterator<Edit<R>> for Patch<R> {
    fn from_iter<I: IntoIterator<Item = Edit<R>>>(edits: I) -> Self {
        edits.into_iter().fold(Self::default(), Self::with)
    }
}

impl<R: ScimResource, const N: usize> From<[Edit<R>; N]> for Patch<R> {
    fn from(edits: [Edit<R>; N]) -> Self {
        Self::from_iter(edits)
    }
}

impl<R: ScimResource> From<Edit<R>> for Patch<R> {
    fn from(edit: Edit<R>) -> Self {
        Self::from([edit])
    }
}

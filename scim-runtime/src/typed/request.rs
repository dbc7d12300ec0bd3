//! Turning a resolved operation into a typed change.

use std::fmt::{self, Debug};

use super::change::{Change, ComplexChange, ExtensionChange, ListChange};
use super::path::Route;
use crate::error::{Error, Result};
use crate::field::{Field, Item};
use crate::filter::{Expr, Filter};
use crate::patch::{Op, Operation, OtherExtensionChange, Patch};
use crate::resource::ScimResource;
use crate::schema::Attribute;
use crate::value::Value;

/// An operation as one attribute on its path sees it.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    op: Op,
    attribute: &'static Attribute,
    /// The way on from `attribute` to the operation's target.
    below: Option<Route>,
    filter: Option<&'a Expr>,
    sub_filter: Option<&'a Expr>,
    value: &'a Value,
    other: Option<&'a OtherExtensionChange>,
}

impl<'a> Request<'a> {
    /// The operation as the resource's own attribute or extension sees it.
    pub fn of(operation: &'a Operation) -> Self {
        let Operation { op, path, filter, sub_filter, value, .. } = operation;
        Self {
            op: *op,
            attribute: path.extension.unwrap_or(path.attribute),
            below: Route::of(*path).rest(),
            filter: filter.as_deref(),
            sub_filter: sub_filter.as_deref(),
            value,
            other: operation.other.as_deref(),
        }
    }

    /// The attribute's index among its siblings.
    pub fn index(&self) -> usize {
        self.attribute.index
    }

    fn descend(self) -> Option<Self> {
        let below = self.below?;
        let attribute = self.attribute.subs.get(below.first())?;
        let inner = Self { attribute, below: below.rest(), ..self };
        Some(match self.attribute.extension {
            true => inner,
            false => Self { filter: self.sub_filter, sub_filter: None, ..inner },
        })
    }

    fn filter<T>(&self) -> Option<Filter<T>> {
        self.filter.cloned().map(Filter::from_expr)
    }

    fn values<T: Item>(&self) -> Option<Vec<T>> {
        self.value.items().iter().cloned().map(T::build).collect()
    }

    fn keys<K: Item>(&self) -> Option<Vec<K>> {
        let values = self.filter?.listed_values()?.into_iter();
        values.map(|value| K::build(Value::Scalar(value.clone()))).collect()
    }

    /// What happens to each sub-attribute that the path names or the value mentions.
    fn sub_changes<P: PatchEnum>(self) -> Option<Vec<P>> {
        if let Some(sub) = self.descend() {
            return Some(vec![P::typed(sub)?]);
        }
        let [Value::Record(record)] = self.value.items() else { return None };
        let members = record.0.iter().zip(&self.attribute.subs);
        let mentioned = members.filter(|(value, sub)| !value.is_absent() && !sub.is_read_only());
        mentioned
            .map(|(value, attribute)| {
                let adds_nothing = self.op == Op::Add && matches!(value, Value::List(_));
                let op = if value.is_empty() && !adds_nothing { Op::Remove } else { self.op };
                P::typed(Self { op, attribute, value, filter: None, ..self })
            })
            .collect()
    }
}

/// A generated patch enum, or the change that one of its variants holds.
pub trait PatchEnum: Debug + Send + Sized + 'static {
    /// `None` if the attribute is read-only or the value is incomplete.
    fn typed(request: Request<'_>) -> Option<Self>;
}

/// One arm of a patch enum's `typed`.
pub fn variant<C: PatchEnum, P>(request: Request<'_>, wrap: fn(C) -> P) -> Option<P> {
    C::typed(request).map(wrap)
}

/// One arm of a patch enum's `Debug`.
pub fn print_variant(name: &str, change: &dyn Debug, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.debug_tuple(name).field(change).finish()
}

impl<T: Item> PatchEnum for Change<T> {
    fn typed(request: Request<'_>) -> Option<Self> {
        match (request.op, request.filter()) {
            (Op::Remove, None) => Some(Self::Remove),
            (Op::Remove, Some(filter)) => Some(Self::RemoveMatching(filter)),
            (_, None) => T::from_value(request.value.clone()).map(Self::Set),
            (_, Some(_)) => None,
        }
    }
}

impl<T: Item> PatchEnum for ListChange<T> {
    fn typed(request: Request<'_>) -> Option<Self> {
        let merges = request.op == Op::Add && request.filter.is_some();
        if request.below.is_some() || merges && request.attribute.is_complex() {
            return Some(Self::Update {
                filter: request.filter(),
                changes: request.sub_changes()?,
            });
        }
        if let Some(keys) = (request.op == Op::Remove).then(|| request.keys()).flatten() {
            return Some(Self::RemoveValues(keys));
        }
        Some(match (request.op, request.filter()) {
            (Op::Add, None) => Self::Add(request.values()?),
            (Op::Replace, None) => Self::Replace(request.values()?),
            (Op::Remove, None) => Self::Clear,
            (Op::Remove, Some(filter)) => Self::RemoveMatching(filter),
            (_, Some(filter)) => Self::ReplaceMatching { filter, values: request.values()? },
        })
    }
}

impl<T: Item> PatchEnum for ComplexChange<T> {
    fn typed(request: Request<'_>) -> Option<Self> {
        Some(match (request.op, request.below) {
            (Op::Remove, None) => request.filter().map_or(Self::Remove, Self::RemoveMatching),
            _ => Self::Update { filter: request.filter(), changes: request.sub_changes()? },
        })
    }
}

impl<T: Item> PatchEnum for ExtensionChange<T> {
    fn typed(request: Request<'_>) -> Option<Self> {
        match request.descend() {
            Some(inner) => T::Patch::typed(inner).map(Self::Update),
            None => (request.op == Op::Remove).then_some(Self::Remove),
        }
    }
}

impl PatchEnum for OtherExtensionChange {
    fn typed(request: Request<'_>) -> Option<Self> {
        request.other.cloned()
    }
}

impl<R: ScimResource> Patch<R> {
    /// Each operation as a variant of the resource's patch enum.
    ///
    /// The values have passed their constraints and field hooks, and new elements have their
    /// defaults. What needs the stored resource is not checked: immutable values, the size of a
    /// list, and the struct's hook.
    ///
    /// ```
    /// use scim_runtime::model::{Group, GroupPatch};
    /// use scim_runtime::{ListChange, Patch, Rules};
    ///
    /// let request = br#"{"Operations": [{"op": "remove", "path": "members[value eq \"u1\"]"}]}"#;
    /// let changes = Patch::<Group>::from_json(request, &Rules::default())?.changes()?;
    /// assert!(matches!(
    ///     &changes[..],
    ///     [GroupPatch::Members(ListChange::RemoveValues(ids))] if ids == &["u1"]
    /// ));
    /// # Ok::<(), scim_runtime::Error>(())
    /// ```
    pub fn changes(&self) -> Result<Vec<R::Patch>> {
        let mut violations = self.rules().no_violations();
        let rules = self.rules();
        let plain: Vec<_> = self.operations().iter().map(|o| o.unambiguous(rules)).collect();
        let checked: Vec<_> = plain.iter().map(|o| o.checked(rules, &mut violations)).collect();
        violations.into_result()?;
        let typed = checked.iter().map(|operation| {
            R::Patch::typed(Request::of(operation)).ok_or_else(|| {
                operation.blame(Error::value("the value does not fit the attribute"))
            })
        });
        typed.collect()
    }
}

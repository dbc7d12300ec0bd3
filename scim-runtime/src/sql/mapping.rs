//! A resource type's place in a database.

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

use super::order::Order;
use super::stored::Stored;
use super::translate::Scope;
use super::write::{Lookup, write};
use super::{Child, Clauses, Dialect, Sql};
use crate::error::{Error, Result, ScimType};
use crate::field::Field;
use crate::filter::{Expr, Filter};
use crate::query::Query;
use crate::schema::{AttributePath, PathOf};
use crate::typed::{Handle, Includes};

/// Says in which columns and child tables the attributes of `R` are, and turns its queries into SQL.
/// Build it once.
///
/// Filtering or sorting by an attribute that is not mapped is `invalidFilter`. A complex attribute
/// or an extension is present when one of its mapped parts is.
pub struct Mapping<R> {
    pub(super) layout: Layout,
    pub(super) resource: PhantomData<fn(&R)>,
}

impl<R> Mapping<R> {
    /// The condition for a `WHERE` clause, in parentheses. Where it does not hold it may be `NULL`,
    /// so negate the filter rather than the SQL.
    pub fn condition(&self, filter: &Filter<R>) -> Result<Sql> {
        let (layout, expr) = (&self.layout, filter.expr());
        let names_id = |term: &Expr| term.as_equality().is_some_and(|(path, _)| path == layout.id);
        let by_id = expr.conjuncts().iter().any(names_id);
        let lookup = if by_id { Lookup::FromParent } else { Lookup::FromChild };
        write(layout, &Scope::root(layout).condition(expr)?, lookup)
    }

    /// The condition that picks the rows of a child table which the filter in a PATCH path selects.
    /// Add the condition that picks the resource.
    pub fn element_condition<O, F: Field, A>(
        &self,
        attribute: Handle<O, F, A>,
        filter: &Filter<F::Item>,
    ) -> Result<Sql>
    where
        R: Includes<O>,
    {
        let scope = Scope::within(&self.layout, PathOf::<R>::attribute_path(&attribute));
        write(&self.layout, &scope.condition(filter.expr())?, Lookup::FromParent)
    }

    /// The clauses that select, order and page what `query` asks for.
    pub fn clauses(&self, query: &Query<R>) -> Result<Clauses> {
        let layout = &self.layout;
        let everything = || Sql::new(layout.dialect, "(TRUE)");
        let filter = query.filter().map_or_else(|| Ok(everything()), |f| self.condition(f))?;
        let order = Order::new(layout, query.sort())?;
        let after = query.after().map(|position| order.after(position)).transpose()?;
        let after = after.map(|after| write(layout, &after, Lookup::FromParent)).transpose()?;
        Ok(Clauses {
            dialect: layout.dialect,
            filter,
            offset: if after.is_some() { 0 } else { query.offset() },
            after: after.unwrap_or_else(everything),
            order_by: order.terms(),
            limit: query.limit(),
        })
    }
}

impl<R> Clone for Mapping<R> {
    fn clone(&self) -> Self {
        Self { layout: self.layout.clone(), resource: PhantomData }
    }
}

impl<R> fmt::Debug for Mapping<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mapping").field("dialect", &self.layout.dialect).finish_non_exhaustive()
    }
}

/// A mapping without its resource type.
#[derive(Clone)]
pub(super) struct Layout {
    pub dialect: Dialect,
    pub id: AttributePath,
    pub columns: HashMap<&'static str, Stored>,
    pub children: HashMap<&'static str, Child>,
    pub max_subqueries: usize,
}

impl Layout {
    pub fn column(&self, path: AttributePath) -> Result<&Stored> {
        self.columns.get(name_of(path)).ok_or_else(|| unmapped(path))
    }

    pub fn child(&self, path: AttributePath) -> Result<&Child> {
        self.children.get(name_of(path)).ok_or_else(|| unmapped(path))
    }

    /// Whether there is a column for the attribute or for a part of it.
    pub fn covers(&self, path: AttributePath) -> bool {
        self.columns.contains_key(name_of(path)) || parts_of(path).any(|part| self.covers(part))
    }
}

/// The key of an attribute's column or child. A flattened type shares those of its base.
pub(super) fn name_of(path: AttributePath) -> &'static str {
    &path.leaf().full_name
}

pub(super) fn parts_of(path: AttributePath) -> impl Iterator<Item = AttributePath> {
    path.leaf().subs.iter().map(move |sub| path.child(sub))
}

/// The multi-valued attributes on the way to `path`, itself included, innermost first.
pub(super) fn lists_on(path: AttributePath) -> impl Iterator<Item = AttributePath> {
    let parent = path.sub.map(|_| path.without_sub());
    [Some(path), parent].into_iter().flatten().filter(|list| list.leaf().multi_valued)
}

pub(super) fn unmapped(path: AttributePath) -> Error {
    Error::scim(ScimType::InvalidFilter, format!("this service cannot filter or sort by {path}"))
}

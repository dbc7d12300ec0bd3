//! A resource type's place in a database.

use std::fmt;
use std::marker::PhantomData;

use super::layout::Layout;
use super::order::Order;
use super::translate::Scope;
use super::write::{Lookup, write};
use super::{Clauses, Sql};
use crate::error::Result;
use crate::field::Field;
use crate::filter::{Expr, Filter, Operator};
use crate::query::{Position, Query, Sort};
use crate::schema::{AttributePath, PathOf};
use crate::typed::{Handle, Includes};
use crate::value::Scalar;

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
        self.layout.condition(filter.expr())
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
        self.layout.clauses(query)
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

impl Layout {
    /// As [`Mapping::clauses`].
    pub fn clauses<R>(&self, query: &Query<R>) -> Result<Clauses> {
        let filter = query.filter().map(Filter::expr);
        self.page(filter, query.sort(), query.after(), query.offset(), query.limit())
    }

    /// The condition for the resources that have one of these values at `path`.
    pub fn has_any(&self, path: AttributePath, values: &[Scalar<'static>]) -> Result<Sql> {
        let terms = values.iter().map(|value| Expr::compare(path, Operator::Equal, value.clone()));
        self.condition(&Expr::Or(terms.collect()))
    }

    fn condition(&self, expr: &Expr) -> Result<Sql> {
        let names_id = |term: &Expr| term.as_equality().is_some_and(|(path, _)| path == self.id);
        let by_id = expr.conjuncts().iter().any(names_id);
        let lookup = if by_id { Lookup::FromParent } else { Lookup::FromChild };
        write(self, &Scope::root(self).condition(expr)?, lookup)
    }

    fn page(
        &self,
        filter: Option<&Expr>,
        sort: Option<&Sort>,
        after: Option<&Position>,
        offset: usize,
        limit: Option<usize>,
    ) -> Result<Clauses> {
        let everything = || Sql::new(self.dialect, "(TRUE)");
        let filter = filter.map_or_else(|| Ok(everything()), |expr| self.condition(expr))?;
        let order = Order::new(self, sort)?;
        let after = after.map(|position| order.after(position)).transpose()?;
        let after = after.map(|after| write(self, &after, Lookup::FromParent)).transpose()?;
        Ok(Clauses {
            dialect: self.dialect,
            filter,
            offset: if after.is_some() { 0 } else { offset },
            after: after.unwrap_or_else(everything),
            order_by: order.terms(),
            limit,
        })
    }
}

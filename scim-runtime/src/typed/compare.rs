//! The filters that a handle builds.

use super::fits;
use super::handle::{Handle, Includes};
use super::operand::IntoValue;
use crate::field::{Field, Item};
use crate::filter::{Expr, Filter, Operator};
use crate::resource::ScimResource;
use crate::schema::{Attribute, AttributePath};
use crate::value::Scalar;

macro_rules! comparisons {
    ($($(#[$doc:meta])* $name:ident $operator:ident $rule:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(self, value: impl IntoValue<F::Item>) -> Filter<O>
        where
            A: fits::Readable,
            F::Class: fits::$rule<F>,
        {
            let value = value.into_value().view().into_scalar().map(Scalar::into_owned);
            let compare = |value| Expr::compare(self.path(), Operator::$operator, value);
            Filter::from_expr(value.map_or(Expr::constant(false), compare))
        }
    )*};
}

macro_rules! searches {
    ($($(#[$doc:meta])* $name:ident $operator:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(self, text: impl Into<String>) -> Filter<O>
        where
            A: fits::Readable,
            F::Class: fits::Searchable<F>,
        {
            let text = Scalar::Text(text.into().into());
            Filter::from_expr(Expr::compare(self.path(), Operator::$operator, text))
        }
    )*};
}

/// Filters. On a multi-valued attribute a comparison holds if it holds for any value.
/// A decimal must be finite, as in all JSON.
impl<O, F: Field, A> Handle<O, F, A> {
    comparisons! {
        /// `eq`
        eq Equal Comparable;
        /// `ne`, which also holds when the attribute is unassigned.
        ne NotEqual Comparable;
        /// `gt`
        gt Greater Ordered;
        /// `ge`
        ge GreaterOrEqual Ordered;
        /// `lt`
        lt Less Ordered;
        /// `le`
        le LessOrEqual Ordered;
    }

    searches! {
        /// `co`
        contains Contains;
        /// `sw`
        starts_with StartsWith;
        /// `ew`
        ends_with EndsWith;
    }

    /// `pr`: there is a value, other than the empty string.
    pub fn present(self) -> Filter<O>
    where
        A: fits::Readable,
        F::Class: fits::Shown<F>,
    {
        Filter::from_expr(Expr::Present(self.path()))
    }

    /// `eq null`: there is no value.
    pub fn unassigned(self) -> Filter<O>
    where
        A: fits::Readable,
        F::Class: fits::Shown<F>,
    {
        Filter::from_expr(Expr::Unassigned(self.path()))
    }

    /// `attribute[filter]`: the whole filter holds for one and the same value.
    /// SCIM does not nest brackets, so the handle must be a resource's.
    pub fn any(self, filter: Filter<F::Item>) -> Filter<O>
    where
        O: ScimResource,
        A: fits::Readable,
        (F::Arity, F::Class): fits::Selectable<F>,
    {
        let path = self.path();
        Filter::from_expr(Expr::Any(path, Box::new(inside(path.leaf(), filter))))
    }
}

impl<B> Filter<B> {
    /// The same filter, for a resource that flattens `B`.
    pub fn widen<R: Includes<B>>(self) -> Filter<R> {
        Filter::from_expr(self.expr)
    }
}

/// A filter on a struct by itself, as one on a value of `parent`. It then names the parent's own
/// copies of the sub-attributes, as a parsed filter does.
pub(super) fn inside<T>(parent: &'static Attribute, mut filter: Filter<T>) -> Expr {
    rebase(&mut filter.expr, parent);
    filter.expr
}

fn rebase(expr: &mut Expr, parent: &'static Attribute) {
    let path = match expr {
        Expr::And(terms) | Expr::Or(terms) => {
            return terms.iter_mut().for_each(|term| rebase(term, parent));
        }
        Expr::Not(inner) => return rebase(inner, parent),
        Expr::Present(path) | Expr::Unassigned(path) | Expr::Any(path, _) => path,
        Expr::Compare(comparison) => &mut comparison.path,
    };
    let own = parent.element.as_deref().or(parent.subs.get(path.leaf().index));
    *path = own.map_or(*path, AttributePath::of);
}

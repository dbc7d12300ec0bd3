//! From a filter to a condition on rows.

use super::condition::Condition;
use super::layout::{Layout, lists_on, parts_of, unmapped};
use super::{Child, Sql};
use crate::error::{Error, Result, ScimType};
use crate::filter::{Comparison, Expr, Operator};
use crate::schema::AttributePath;

/// What the paths in a part of a filter start from.
#[derive(Clone, Copy)]
pub(super) struct Scope<'m> {
    layout: &'m Layout,
    /// Inside brackets, the attribute of which one value is at hand.
    parent: Option<AttributePath>,
}

impl<'m> Scope<'m> {
    pub fn root(layout: &'m Layout) -> Self {
        Self { layout, parent: None }
    }

    pub fn within(layout: &'m Layout, parent: AttributePath) -> Self {
        Self { layout, parent: Some(parent) }
    }

    pub fn condition(self, expr: &Expr) -> Result<Condition<'m>> {
        let each = |terms: &[Expr]| -> Result<Vec<_>> {
            terms.iter().map(|term| self.condition(term)).collect()
        };
        match expr {
            Expr::And(terms) => each(terms).map(Condition::all),
            Expr::Or(terms) => each(terms).map(Condition::any),
            Expr::Not(inner) => self.condition(inner).map(Condition::negated),
            Expr::Present(path) => self.present(self.absolute(*path)),
            Expr::Unassigned(path) => self.assigned(self.absolute(*path)).map(Condition::negated),
            Expr::Compare(comparison) => self.compare(comparison),
            Expr::Any(path, inner) => self.bracketed(self.absolute(*path), inner),
        }
    }

    fn absolute(self, path: AttributePath) -> AttributePath {
        match self.parent {
            Some(parent) if parent.leaf().is_complex() => {
                // The filter may have been made for the element's type by itself.
                path.steps().fold(parent, |outer, step| {
                    outer.child(outer.leaf().sub_attribute(step.name).unwrap_or(step))
                })
            }
            Some(simple_list) => simple_list,
            None => path,
        }
    }

    fn present(self, path: AttributePath) -> Result<Condition<'m>> {
        if path.leaf().is_complex() {
            return self.assigned(path);
        }
        self.for_some(path, self.layout.column(path)?.present())
    }

    fn assigned(self, path: AttributePath) -> Result<Condition<'m>> {
        if !path.leaf().is_complex() {
            return self.for_some(path, self.layout.column(path)?.assigned());
        }
        if !self.layout.covers(path) {
            return Err(unmapped(path));
        }
        let inside = Self::within(self.layout, path);
        let parts = parts_of(path).filter(|part| self.layout.covers(*part));
        let parts: Result<Vec<_>> = parts.map(|part| inside.assigned(part)).collect();
        self.for_some(path, Condition::any(parts?))
    }

    fn compare(self, comparison: &Comparison) -> Result<Condition<'m>> {
        let (path, operator) = (self.absolute(comparison.path()), comparison.operator());
        let test = self.layout.column(path)?.compare(operator, comparison.value());
        let test = test.ok_or_else(|| {
            let detail = format!("this service can compare {path} only with eq and ne");
            Error::scim(ScimType::InvalidFilter, detail)
        })?;
        if operator != Operator::NotEqual {
            return self.for_some(path, test);
        }
        // An empty list is unassigned, and so `ne` everything.
        self.children(path).try_fold(test, |test, child| {
            let child = child?;
            let empty = self.exists(child, Condition::TRUE).negated();
            Ok(Condition::any([self.exists(child, test), empty]))
        })
    }

    fn bracketed(self, path: AttributePath, inner: &Expr) -> Result<Condition<'m>> {
        let inner = Self::within(self.layout, path).condition(inner)?;
        if path.leaf().multi_valued {
            self.for_some(path, inner)
        } else {
            Ok(Condition::all([self.assigned(path)?, inner]))
        }
    }

    /// Makes a condition on one value at `path` one on this scope.
    fn for_some(self, path: AttributePath, test: Condition<'m>) -> Result<Condition<'m>> {
        self.children(path).try_fold(test, |test, child| Ok(self.exists(child?, test)))
    }

    /// The children between this scope and `path`, innermost first.
    fn children(self, path: AttributePath) -> impl Iterator<Item = Result<&'m Child>> {
        lists_on(path)
            .filter(move |list| self.parent.is_none_or(|parent| !parent.is_within(list)))
            .map(move |list| self.layout.child(list))
    }

    fn exists(self, child: &'m Child, test: Condition<'m>) -> Condition<'m> {
        if child.from.is_some() {
            return Condition::exists(child, test);
        }
        Condition::all([Condition::Test(Sql::new(self.layout.dialect, &child.link())), test])
    }
}

//! Putting a mapping together.

use std::fmt;
use std::marker::PhantomData;

use super::layout::{Layout, MappingError};
use super::{Child, Column, Dialect, Mapping};
use crate::resource::ScimResource;
use crate::schema::{AttributePath, PathOf};

/// Collects the columns and child tables of a [`Mapping`], in any order.
#[must_use]
pub struct MappingBuilder<R> {
    dialect: Dialect,
    id: Column,
    columns: Vec<(AttributePath, Column)>,
    children: Vec<(AttributePath, Child)>,
    max_subqueries: usize,
    resource: PhantomData<fn(&R)>,
}

impl<R: ScimResource> Mapping<R> {
    /// Starts a mapping from the column that holds `id`.
    pub fn builder(dialect: Dialect, id: impl Into<Column>) -> MappingBuilder<R> {
        MappingBuilder {
            dialect,
            id: id.into(),
            columns: Vec::new(),
            children: Vec::new(),
            max_subqueries: Layout::MAX_SUBQUERIES,
            resource: PhantomData,
        }
    }
}

impl<R: ScimResource> MappingBuilder<R> {
    /// Maps a simple attribute or sub-attribute. One that is multi-valued, or lies in one that is,
    /// has its column in that [`child`](Self::child).
    pub fn column(mut self, attribute: impl PathOf<R>, column: impl Into<Column>) -> Self {
        self.columns.push((attribute.attribute_path(), column.into()));
        self
    }

    /// Maps a multi-valued attribute or sub-attribute to its rows.
    pub fn child(mut self, attribute: impl PathOf<R>, child: Child) -> Self {
        self.children.push((attribute.attribute_path(), child));
        self
    }

    /// The most subqueries that a filter may need; 500 by default. Terms on one child table that
    /// are joined by `or` share a subquery.
    pub fn max_subqueries(mut self, limit: usize) -> Self {
        self.max_subqueries = limit;
        self
    }

    /// Checks that each column and child table suits its attribute.
    pub fn build(self) -> Result<Mapping<R>, MappingError> {
        let mut layout =
            Layout::new(R::describe(), self.dialect, self.id, self.columns, self.children)?;
        layout.max_subqueries = self.max_subqueries;
        Ok(Mapping { layout, resource: PhantomData })
    }
}

impl<R> fmt::Debug for MappingBuilder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MappingBuilder").field("dialect", &self.dialect).finish_non_exhaustive()
    }
}

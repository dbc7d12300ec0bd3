//! Putting a mapping together, and checking it against the schema.

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

use super::mapping::{Layout, lists_on, name_of};
use super::stored::Stored;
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
            id: id.into().not_null(),
            columns: Vec::new(),
            children: Vec::new(),
            max_subqueries: 500,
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
    pub fn build(mut self) -> Result<Mapping<R>, MappingError> {
        let (dialect, descriptor) = (self.dialect, R::describe());
        let id = descriptor.path("id").ok_or_else(|| MappingError::new("id", "is missing"))?;
        self.columns.push((id, self.id));
        let mut children = HashMap::new();
        for (path, child) in self.children {
            if !path.leaf().multi_valued {
                return Err(MappingError::new(path, "is not multi-valued, so it takes no child"));
            }
            insert_once(&mut children, path, child)?;
        }
        // The service sets it, so a table has no reason to hold it.
        if let Some(path) = descriptor.path("meta.resourceType")
            && self.columns.iter().all(|(mapped, _)| *mapped != path)
        {
            let name = format!("CAST('{}' AS TEXT)", R::NAME.replace('\'', "''"));
            self.columns.push((path, name.into()));
        }
        let mut columns = HashMap::new();
        for (path, column) in self.columns {
            if let Some(list) = lists_on(path).find(|list| !children.contains_key(name_of(*list))) {
                return Err(MappingError::new(list, "is multi-valued, so it needs a child"));
            }
            let stored =
                Stored::new(dialect, path, column).map_err(|why| MappingError::new(path, why))?;
            insert_once(&mut columns, path, stored)?;
        }
        let layout = Layout { dialect, id, columns, children, max_subqueries: self.max_subqueries };
        Ok(Mapping { layout, resource: PhantomData })
    }
}

fn insert_once<T>(
    map: &mut HashMap<&'static str, T>,
    path: AttributePath,
    target: T,
) -> Result<(), MappingError> {
    map.insert(name_of(path), target)
        .map_or(Ok(()), |_| Err(MappingError::new(path, "is mapped twice")))
}

impl<R> fmt::Debug for MappingBuilder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MappingBuilder").field("dialect", &self.dialect).finish_non_exhaustive()
    }
}

/// A mapping does not suit its resource type.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MappingError(String);

impl MappingError {
    fn new(attribute: impl fmt::Display, problem: &str) -> Self {
        Self(format!("{attribute} {problem}"))
    }
}

impl fmt::Display for MappingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for MappingError {}

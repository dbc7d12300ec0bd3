//! A condition on rows. Joining conditions keeps them flat and merges what a database does faster
//! in one step.

use super::{Child, Sql};

/// SQL's `NULL` counts as false throughout.
pub(super) enum Condition<'m> {
    All(Vec<Self>),
    Any(Vec<Self>),
    Not(Box<Self>),
    Test(Sql),
    /// The expression equals one of the operands.
    OneOf(String, Vec<Sql>),
    /// It holds for some row of the child.
    Exists(&'m Child, Box<Self>),
}

impl<'m> Condition<'m> {
    pub const TRUE: Self = Self::All(Vec::new());
    pub const FALSE: Self = Self::Any(Vec::new());

    pub fn constant(&self) -> Option<bool> {
        match self {
            Self::All(terms) if terms.is_empty() => Some(true),
            Self::Any(terms) if terms.is_empty() => Some(false),
            _ => None,
        }
    }

    pub fn negated(self) -> Self {
        match (self.constant(), self) {
            (Some(true), _) => Self::FALSE,
            (Some(false), _) => Self::TRUE,
            (_, Self::Not(inner)) => *inner,
            (_, other) => Self::Not(Box::new(other)),
        }
    }

    pub fn exists(child: &'m Child, inner: Self) -> Self {
        if inner.constant() == Some(false) { inner } else { Self::Exists(child, Box::new(inner)) }
    }

    /// `not a and not b` becomes `not (a or b)`, so that [`any`](Self::any) can merge the two.
    pub fn all(terms: impl IntoIterator<Item = Self>) -> Self {
        let (mut required, mut excluded) = (Vec::new(), Vec::new());
        for term in terms.into_iter().flat_map(Self::into_conjuncts) {
            match term {
                Self::Not(inner) => excluded.push(*inner),
                other => required.push(other),
            }
        }
        required.extend(Self::any(excluded).negated().into_conjuncts());
        if required.iter().any(|term| term.constant() == Some(false)) {
            return Self::FALSE;
        }
        if required.len() == 1 { required.remove(0) } else { Self::All(required) }
    }

    /// Equalities on one expression become one `IN`, and terms on one child one subquery.
    pub fn any(terms: impl IntoIterator<Item = Self>) -> Self {
        let (mut lists, mut children, mut empty) = (Vec::new(), Vec::new(), Vec::new());
        let mut rest = Vec::new();
        for term in terms.into_iter().flat_map(Self::into_alternatives) {
            match term {
                _ if term.constant() == Some(true) => return Self::TRUE,
                Self::OneOf(subject, operands) => group(&mut lists, subject).extend(operands),
                Self::Exists(child, inner) => group(&mut children, child).push(*inner),
                other => match other.required_empty() {
                    Some(child) if empty.contains(&child) => {}
                    child => {
                        empty.extend(child);
                        rest.push(other);
                    }
                },
            }
        }
        let lists = lists.into_iter().map(|(subject, operands)| Self::OneOf(subject, operands));
        let children =
            children.into_iter().map(|(child, inner)| Self::exists(child, Self::any(inner)));
        let mut terms: Vec<_> = lists.chain(children).chain(rest).collect();
        if terms.len() == 1 { terms.remove(0) } else { Self::Any(terms) }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        1 + match self {
            Self::All(terms) | Self::Any(terms) => terms.iter().map(Self::size).sum(),
            Self::Not(inner) | Self::Exists(_, inner) => inner.size(),
            Self::Test(_) | Self::OneOf(..) => 0,
        }
    }

    /// Whether an index could find the rows for which it holds.
    pub fn is_lookup(&self) -> bool {
        match self {
            Self::OneOf(..) => true,
            Self::All(terms) => terms.iter().any(Self::is_lookup),
            Self::Any(terms) => terms.iter().all(Self::is_lookup),
            Self::Exists(_, inner) => inner.is_lookup(),
            Self::Not(_) | Self::Test(_) => false,
        }
    }

    /// The child, if this says that it has no rows, as each `ne` on a list does.
    fn required_empty(&self) -> Option<&'m Child> {
        let Self::Not(inner) = self else { return None };
        match &**inner {
            Self::Exists(child, inner) if inner.constant() == Some(true) => Some(child),
            _ => None,
        }
    }

    fn into_conjuncts(self) -> Vec<Self> {
        if let Self::All(terms) = self { terms } else { vec![self] }
    }

    fn into_alternatives(self) -> Vec<Self> {
        if let Self::Any(terms) = self { terms } else { vec![self] }
    }
}

/// A linear search: there are no more groups than the mapping has columns.
fn group<K: PartialEq, T>(groups: &mut Vec<(K, Vec<T>)>, key: K) -> &mut Vec<T> {
    let position = groups.iter().position(|(other, _)| *other == key).unwrap_or_else(|| {
        groups.push((key, Vec::new()));
        groups.len() - 1
    });
    &mut groups[position].1
}

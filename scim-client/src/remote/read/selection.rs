//! What a caller wants to read, and how much of that a server can be asked.

use scim_runtime::filter::{Expr, Operator};
use scim_runtime::message::RawResource;
use scim_runtime::schema::{Attribute, AttributePath, Descriptor, Returned};

/// A projection.
#[derive(Clone)]
pub(crate) struct Scope {
    pub attributes: String,
    pub excluded: String,
    /// Whether it keeps a group's members.
    pub members: bool,
}

impl Scope {
    pub fn all() -> Self {
        Self { attributes: String::new(), excluded: String::new(), members: true }
    }

    /// What the server gives by default, with no effort to get members.
    pub fn plain() -> Self {
        Self { members: false, ..Self::all() }
    }

    pub fn only(attributes: impl Into<String>) -> Self {
        Self { attributes: attributes.into(), ..Self::plain() }
    }

    /// This projection, and the attributes that a filter needs in order to be checked.
    pub(super) fn showing(
        &self,
        needed: &[AttributePath],
        descriptor: &'static Descriptor,
    ) -> Self {
        let needed = || needed.iter().filter(|path| !is_unreliable(path));
        let names = |text: &str| text.split_terminator(',').map(str::to_owned).collect::<Vec<_>>();
        let (mut attributes, mut excluded) = (names(&self.attributes), names(&self.excluded));
        let on_request = |a: &Attribute| a.returned() == Returned::Request;
        if attributes.is_empty()
            && needed().any(|p| on_request(p.attribute()) || on_request(p.leaf()))
        {
            let by_default = descriptor.attributes().iter().filter(|a| !on_request(a));
            attributes.extend(by_default.map(|attribute| attribute.name().to_owned()));
        }
        if !attributes.is_empty() {
            attributes.extend(needed().map(AttributePath::to_string));
        }
        excluded.retain(|name| {
            let overlaps =
                |own: AttributePath| needed().any(|p| p.is_within(&own) || own.is_within(p));
            !descriptor.path(name).map_or(needed().count() > 0, overlaps)
        });
        Self { attributes: attributes.join(","), excluded: excluded.join(","), ..*self }
    }
}

/// Whether a server may filter by this and yet not show it.
pub(super) fn is_unreliable(path: &AttributePath) -> bool {
    ["members", "groups", "meta"].contains(&path.attribute().name())
}

/// A filter, and the test of it on a resource.
pub(crate) struct Check {
    pub filter: Expr,
    pub holds: Box<dyn Fn(&RawResource) -> bool + Send + Sync>,
}

impl Check {
    pub(super) fn paths(&self) -> Vec<AttributePath> {
        fn collect(filter: &Expr, paths: &mut Vec<AttributePath>) {
            let path = match filter {
                Expr::And(terms) | Expr::Or(terms) => {
                    return terms.iter().for_each(|term| collect(term, paths));
                }
                Expr::Not(inner) => return collect(inner, paths),
                Expr::Present(path) | Expr::Unassigned(path) | Expr::Any(path, _) => *path,
                Expr::Compare(comparison) => comparison.path(),
                _ => return,
            };
            if !paths.contains(&path) {
                paths.push(path);
            }
        }
        let mut paths = Vec::new();
        collect(&self.filter, &mut paths);
        paths
    }

    /// The `eq` terms that must hold, which match at least what the whole filter does.
    pub(super) fn equalities(&self) -> Option<Expr> {
        let is_equality =
            |term: &&Expr| matches!(term, Expr::Compare(c) if c.operator() == Operator::Equal);
        let mut terms: Vec<_> =
            self.filter.conjuncts().iter().filter(is_equality).cloned().collect();
        if terms.len() > 1 { Some(Expr::And(terms)) } else { terms.pop() }
    }
}

pub(crate) struct Selection {
    pub descriptor: &'static Descriptor,
    pub check: Option<Check>,
    pub scope: Scope,
    pub sort: Option<AttributePath>,
    pub descending: bool,
    pub page_size: Option<usize>,
    pub posted: bool,
}

impl Selection {
    pub fn all(descriptor: &'static Descriptor) -> Self {
        let (check, sort, page_size) = (None, None, None);
        Self {
            descriptor,
            check,
            scope: Scope::all(),
            sort,
            descending: false,
            page_size,
            posted: false,
        }
    }
}

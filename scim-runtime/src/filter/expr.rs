use crate::schema::AttributePath;
use crate::value::Scalar;

/// A node of a resolved filter.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Expr {
    /// All of them hold. Always true when empty.
    And(Vec<Expr>),
    /// One of them holds. Always false when empty.
    Or(Vec<Expr>),
    /// It does not hold.
    Not(Box<Expr>),
    /// `pr`: there is a value, other than the empty string.
    Present(AttributePath),
    /// `eq null`: there is no value.
    Unassigned(AttributePath),
    /// Some value compares like this. An unassigned attribute is `ne` everything.
    Compare(Comparison),
    /// `attribute[…]`: the filter holds for some value of the attribute. Its paths are relative to
    /// that value; one value of a simple list is called `value`.
    Any(AttributePath, Box<Expr>),
}

/// `path operator value`, where the path names a simple attribute and the value has its type.
/// An integer may be compared with a decimal, and the reverse.
#[derive(Debug, Clone, PartialEq)]
pub struct Comparison {
    pub(crate) path: AttributePath,
    pub(crate) operator: Operator,
    pub(crate) value: Scalar<'static>,
}

impl Comparison {
    /// The attribute.
    pub fn path(&self) -> AttributePath {
        self.path
    }

    /// The operator.
    pub fn operator(&self) -> Operator {
        self.operator
    }

    /// The value.
    pub fn value(&self) -> &Scalar<'static> {
        &self.value
    }
}

/// A comparison's operator.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `eq`
    Equal,
    /// `ne`
    NotEqual,
    /// `co`
    Contains,
    /// `sw`
    StartsWith,
    /// `ew`
    EndsWith,
    /// `gt`
    Greater,
    /// `ge`
    GreaterOrEqual,
    /// `lt`
    Less,
    /// `le`
    LessOrEqual,
}

impl Operator {
    const ALL: [Self; 9] = [
        Self::Equal,
        Self::NotEqual,
        Self::Contains,
        Self::StartsWith,
        Self::EndsWith,
        Self::Greater,
        Self::GreaterOrEqual,
        Self::Less,
        Self::LessOrEqual,
    ];

    /// The keyword in a filter.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Equal => "eq",
            Self::NotEqual => "ne",
            Self::Contains => "co",
            Self::StartsWith => "sw",
            Self::EndsWith => "ew",
            Self::Greater => "gt",
            Self::GreaterOrEqual => "ge",
            Self::Less => "lt",
            Self::LessOrEqual => "le",
        }
    }

    pub(super) fn parse(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|operator| operator.as_str().eq_ignore_ascii_case(word))
    }
}

impl Expr {
    pub(crate) fn constant(holds: bool) -> Self {
        if holds { Self::And(Vec::new()) } else { Self::Or(Vec::new()) }
    }

    pub(crate) fn compare(path: AttributePath, operator: Operator, value: Scalar<'static>) -> Self {
        Self::Compare(Comparison { path, operator, value })
    }

    /// Chains stay flat, so that their length is not depth.
    pub(crate) fn and(self, other: Self) -> Self {
        let mut terms = if let Self::And(terms) = self { terms } else { chain(self) };
        match other {
            Self::And(more) => terms.extend(more),
            term => terms.push(term),
        }
        if terms.len() == 1 { terms.remove(0) } else { Self::And(terms) }
    }

    pub(crate) fn or(self, other: Self) -> Self {
        let mut terms = if let Self::Or(terms) = self { terms } else { chain(self) };
        match other {
            Self::Or(more) => terms.extend(more),
            term => terms.push(term),
        }
        if terms.len() == 1 { terms.remove(0) } else { Self::Or(terms) }
    }

    pub(crate) fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// The terms that must all hold.
    pub fn conjuncts(&self) -> &[Self] {
        if let Self::And(terms) = self { terms } else { std::slice::from_ref(self) }
    }

    /// The terms of which one must hold.
    pub fn alternatives(&self) -> &[Self] {
        if let Self::Or(terms) = self { terms } else { std::slice::from_ref(self) }
    }

    /// The path and the value, if this is `path eq value` or `attribute[sub eq value]`.
    pub fn as_equality(&self) -> Option<(AttributePath, &Scalar<'static>)> {
        match self {
            Self::Compare(Comparison { path, operator: Operator::Equal, value }) => {
                Some((*path, value))
            }
            Self::Any(outer, inner) => {
                let (inner, value) = inner.as_equality()?;
                let sub = outer.leaf().subs.get(inner.leaf().index);
                Some((sub.map_or(*outer, |sub| outer.child(sub)), value))
            }
            _ => None,
        }
    }

    /// The values, if this is nothing but `value eq` terms joined by `or`.
    pub(crate) fn listed_values(&self) -> Option<Vec<&Scalar<'static>>> {
        let terms = self.alternatives().iter().map(Self::as_equality);
        terms
            .map(|term| {
                term.filter(|(path, _)| path.leaf().is_named("value")).map(|(_, value)| value)
            })
            .collect()
    }

    /// Whether `test` holds for the path of some term.
    pub(crate) fn mentions(&self, test: &dyn Fn(&AttributePath) -> bool) -> bool {
        match self {
            Self::And(terms) | Self::Or(terms) => terms.iter().any(|term| term.mentions(test)),
            Self::Not(inner) => inner.mentions(test),
            Self::Any(path, inner) => test(path) || inner.mentions(test),
            Self::Present(path)
            | Self::Unassigned(path)
            | Self::Compare(Comparison { path, .. }) => test(path),
        }
    }
}

fn chain(first: Expr) -> Vec<Expr> {
    let mut terms = Vec::with_capacity(4);
    terms.push(first);
    terms
}

use std::cmp::Ordering;

use super::{Comparison, Expr, Operator};
use crate::schema::AttributePath;
use crate::value::{Object, Scalar, View, text};

impl Expr {
    /// Whether the filter holds for `object`.
    #[doc(hidden)]
    pub fn holds(&self, object: &dyn Object) -> bool {
        match self {
            Self::And(terms) => terms.iter().all(|term| term.holds(object)),
            Self::Or(terms) => terms.iter().any(|term| term.holds(object)),
            Self::Not(inner) => !inner.holds(object),
            Self::Compare(comparison) => comparison.holds(object),
            Self::Any(path, inner) => any_value(path, object, |value| inner.holds_for_value(value)),
            Self::Unassigned(path) => {
                !any_value(path, object, |value| value.is_assigned(path.leaf()))
            }
            Self::Present(path) => any_value(path, object, |value| match value {
                View::Scalar(Scalar::Text(text)) => !text.is_empty(),
                other => other.is_assigned(path.leaf()),
            }),
        }
    }

    /// Whether this filter from within brackets holds for one value of its attribute.
    pub(crate) fn holds_for_value(&self, value: &View<'_>) -> bool {
        match value {
            View::Object(object) => self.holds(*object),
            simple => self.holds(&Simple(simple)),
        }
    }
}

/// A simple value, seen as an object whose only attribute is `value`.
struct Simple<'a>(&'a View<'a>);

impl Object for Simple<'_> {
    fn get(&self, _: usize) -> View<'_> {
        self.0.clone()
    }
}

#[inline]
fn any_value(path: &AttributePath, object: &dyn Object, test: impl Fn(&View<'_>) -> bool) -> bool {
    let any = |view: View<'_>, test: &dyn Fn(&View<'_>) -> bool| match view {
        View::Unassigned => false,
        View::List(list) => (0..list.count()).any(|position| test(&list.at(position))),
        single => test(&single),
    };
    match path.sub {
        Some(sub) => any(path.read(object), &|item| any(item.get(sub.index), &test)),
        None => any(path.read(object), &test),
    }
}

impl Comparison {
    fn holds(&self, object: &dyn Object) -> bool {
        let path = &self.path;
        let unassigned_somewhere = || {
            let whole = path.read(object);
            whole.count() == 0 || whole.items().any(|item| path.narrow(item).count() == 0)
        };
        any_value(
            path,
            object,
            |value| matches!(value, View::Scalar(scalar) if self.accepts(scalar)),
        ) || (self.operator == Operator::NotEqual && unassigned_somewhere())
    }

    fn accepts(&self, actual: &Scalar<'_>) -> bool {
        self.operator.holds(actual, &self.value, self.path.leaf().case_exact)
    }
}

impl Operator {
    pub(super) fn holds(self, actual: &Scalar<'_>, wanted: &Scalar<'_>, case_exact: bool) -> bool {
        let ordered =
            |test: fn(Ordering) -> bool| actual.compare(wanted, case_exact).is_some_and(test);
        let texts = |test: fn(&str, &str) -> bool| {
            actual.as_str().zip(wanted.as_str()).is_some_and(|(actual, wanted)| {
                test(&text::comparable(actual, case_exact), &text::comparable(wanted, case_exact))
            })
        };
        match self {
            Self::Equal => actual.equals(wanted, case_exact),
            Self::NotEqual => !actual.equals(wanted, case_exact),
            Self::Contains => texts(|actual, wanted| actual.contains(wanted)),
            Self::StartsWith => texts(|actual, wanted| actual.starts_with(wanted)),
            Self::EndsWith => texts(|actual, wanted| actual.ends_with(wanted)),
            Self::Greater => ordered(Ordering::is_gt),
            Self::GreaterOrEqual => ordered(Ordering::is_ge),
            Self::Less => ordered(Ordering::is_lt),
            Self::LessOrEqual => ordered(Ordering::is_le),
        }
    }
}

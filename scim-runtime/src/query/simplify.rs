//! Taking out of a filter what is the same for every resource of a type.

use crate::filter::Expr;
use crate::schema::AttributePath;
use crate::value::Scalar;

/// The service knows it, so a handler need not store it.
pub(super) fn is_type_name(path: &AttributePath) -> bool {
    path.leaf().full_name == "meta.resourceType"
}

/// Decides the terms on `meta.resourceType`, and drops the constants that they and the attributes
/// of other types leave behind. What remains of a root search is then often a plain look-up.
pub(super) fn simplify(filter: Expr, type_name: &'static str) -> Expr {
    let chain = |terms: Vec<Expr>, neutral: bool, join: fn(Expr, Expr) -> Expr| {
        let mut terms: Vec<_> = terms.into_iter().map(|term| simplify(term, type_name)).collect();
        terms.retain(|term| verdict(term) != Some(neutral));
        if terms.iter().any(|term| verdict(term).is_some()) {
            return Expr::constant(!neutral);
        }
        terms.into_iter().reduce(join).unwrap_or(Expr::constant(neutral))
    };
    match filter {
        Expr::And(terms) => chain(terms, true, Expr::and),
        Expr::Or(terms) => chain(terms, false, Expr::or),
        Expr::Not(inner) => {
            let inner = simplify(*inner, type_name);
            verdict(&inner).map_or_else(|| inner.negated(), |holds| Expr::constant(!holds))
        }
        Expr::Any(path, inner) if inner.mentions(&is_type_name) => {
            let inner = simplify(*inner, type_name);
            verdict(&inner).map_or_else(|| Expr::Any(path, Box::new(inner)), Expr::constant)
        }
        Expr::Present(path) if is_type_name(&path) => Expr::constant(true),
        Expr::Unassigned(path) if is_type_name(&path) => Expr::constant(false),
        Expr::Compare(term) if is_type_name(&term.path) => {
            Expr::constant(term.operator.holds(&Scalar::Text(type_name.into()), &term.value, true))
        }
        other => other,
    }
}

/// Whether a simplified filter holds, if that does not depend on the resource.
pub(super) fn verdict(filter: &Expr) -> Option<bool> {
    match filter {
        Expr::And(terms) if terms.is_empty() => Some(true),
        Expr::Or(terms) if terms.is_empty() => Some(false),
        _ => None,
    }
}

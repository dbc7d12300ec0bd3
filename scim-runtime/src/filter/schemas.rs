//! Filters on `schemas`, which is no field but follows from the extensions that are present.

use std::sync::LazyLock;

use super::Expr;
use crate::schema::{Attribute, AttributePath, AttributeType, Descriptor, Header, Shape, Spec};
use crate::value::{Record, Value};

/// The list of strings that such a filter is parsed against.
pub(super) fn attribute() -> &'static Attribute {
    static OWNER: LazyLock<Descriptor> = LazyLock::new(|| {
        let text = Shape::simple(AttributeType::String);
        let list = Spec::new("schemas", "", text, true, true, |_| None);
        Descriptor::new(Header::default(), None, vec![list])
    });
    &OWNER.attributes()[0]
}

/// What one term on that list asks of a resource. There is always the type's own URN, so the term
/// holds exactly if it does for one of the URNs alone. `None` if an undeclared extension might decide.
pub(super) fn over_extensions(term: &Expr, descriptor: &'static Descriptor) -> Option<Expr> {
    let fits = |urn: &str| term.holds(&Record(vec![Value::text(urn)]));
    if fits(descriptor.schema()) {
        return Some(Expr::constant(true));
    }
    let named = term.as_equality().and_then(|(_, urn)| urn.as_str());
    if descriptor.other_extensions().is_some()
        && named.is_none_or(|urn| descriptor.is_other_extension(urn))
    {
        return None;
    }
    let extensions = descriptor.extensions().filter(|extension| fits(extension.name));
    let present = extensions.map(|extension| Expr::Present(AttributePath::of(extension)));
    Some(present.fold(Expr::constant(false), Expr::or))
}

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
/// holds exactly if it does for one of the URNs alone.
pub(super) fn over_extensions(term: &Expr, descriptor: &'static Descriptor) -> Expr {
    let fits = |urn: &str| term.holds(&Record(vec![Value::text(urn)]));
    if fits(descriptor.schema()) {
        return Expr::constant(true);
    }
    let extensions = descriptor.extensions().filter(|extension| fits(extension.name));
    extensions
        .map(|extension| Expr::Present(AttributePath::of(extension)))
        .fold(Expr::constant(false), Expr::or)
}

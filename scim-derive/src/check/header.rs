//! The rules for a struct as a whole.

use super::syntax;
use crate::errors::Errors;
use crate::model::{Kind, Structure};
use crate::parse::Key;

pub fn check(model: &Structure<'_>, errors: &mut Errors) {
    schema_is_a_urn(model, errors);
    name_and_endpoint_fit_a_url(model, errors);
    common_attributes_are_there(model, errors);
}

fn schema_is_a_urn(model: &Structure<'_>, errors: &mut Errors) {
    let example = Key::Schema.example();
    if let Some(schema) = model.settings.text(Key::Schema) {
        if !syntax::is_schema_uri(&schema.value()) {
            errors.add(schema, format!("this is not a schema URN; write one as in `{example}`"));
        }
    } else if model.kind != Kind::Complex
        && model.base.is_none()
        && !model.settings.has(Key::Schema)
    {
        errors.add(model.ident, format!("the schema's URN is missing; add `#[scim({example})]`"));
    }
}

fn name_and_endpoint_fit_a_url(model: &Structure<'_>, errors: &mut Errors) {
    const RESERVED: &[&str] = &["/Bulk", "/Me", "/.search"];
    if let Some(name) = model.settings.text(Key::Name).filter(|name| name.value().trim().is_empty())
    {
        return errors.add(name, "the name is empty; leave `name` out to use the struct's");
    }
    let given = model.settings.text(Key::Endpoint);
    if model.kind != Kind::Resource || given.is_none() && model.inherits_from().is_some() {
        return;
    }
    let endpoint = model.endpoint();
    let fault = if !syntax::is_url_segment(&endpoint[1..]) {
        "is not one URL segment of ASCII letters, digits, `-`, `_` and `.`"
    } else if RESERVED.iter().any(|reserved| reserved.eq_ignore_ascii_case(&endpoint)) {
        "belongs to the protocol"
    } else {
        return;
    };
    let example = Key::Endpoint.example();
    let message = format!("the endpoint {endpoint:?} {fault}; choose one as in `{example}`");
    match given {
        Some(given) => errors.add(given, message),
        None => errors.add(model.ident, message),
    }
}

/// RFC 7643 section 3.1.
fn common_attributes_are_there(model: &Structure<'_>, errors: &mut Errors) {
    if model.kind != Kind::Resource || model.base.is_some() || !model.complete {
        return;
    }
    for (name, ty) in [("id", "Option<String>"), ("meta", "Option<Meta>")] {
        if !model.attributes.iter().any(|attribute| attribute.is_named(name)) {
            errors.add(model.ident, format!("a resource needs `{name}`; add `pub {name}: {ty}`"));
        }
    }
}

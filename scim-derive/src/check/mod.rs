//! The rules that can be checked on tokens alone, one function each.
//! Those that depend on a field's type are trait bounds; see `expand::bounds`.

mod field;
mod header;
pub mod syntax;

use syn::LitStr;

use crate::errors::Errors;
use crate::model::{Enumeration, Structure};
use crate::parse::{Argument, Key};

pub fn structure(model: &Structure<'_>, errors: &mut Errors) {
    header::check(model, errors);
    for attribute in &model.attributes {
        field::check(model, attribute, errors);
    }
    let named = model.attributes.iter().filter(|attribute| {
        let rename = attribute.settings.get(Key::Rename);
        !attribute.is_extension() && !rename.is_some_and(|s| matches!(s.argument, Argument::Faulty))
    });
    names_differ(named.map(|attribute| (attribute.ident, &attribute.name)), errors);
}

pub fn enumeration(model: &Enumeration<'_>, errors: &mut Errors) {
    names_differ(model.variants.iter().map(|variant| (variant.ident, &variant.value)), errors);
}

fn names_differ<'a>(
    names: impl Iterator<Item = (&'a syn::Ident, &'a LitStr)>,
    errors: &mut Errors,
) {
    let mut seen = std::collections::HashMap::new();
    for (ident, name) in names {
        if let Some(earlier) = seen.insert(name.value().to_lowercase(), ident) {
            let message = format!(
                "`{earlier}` is already {:?} on the wire, where case is ignored; rename one of them",
                name.value()
            );
            errors.add(name, message);
        }
    }
}

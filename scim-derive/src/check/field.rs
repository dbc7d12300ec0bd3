//! The rules for one field.

use syn::Expr;

use super::syntax;
use crate::errors::Errors;
use crate::model::{Attribute, Kind, Structure};
use crate::parse::{self, Key, Settings};

pub fn check(model: &Structure<'_>, attribute: &Attribute<'_>, errors: &mut Errors) {
    let settings = &attribute.settings;
    if !attribute.is_extension() {
        name_is_legal(model, attribute, errors);
    }
    mutability_is_one(settings, errors);
    returned_is_known(settings, errors);
    reference_is_described_once(settings, errors);
    pattern_compiles(settings, errors);
    dates_are_real(settings, errors);
    bounds_leave_room(settings, errors);
    default_keeps_the_bounds(settings, errors);
}

/// RFC 7643 sections 2.1 and 3.1.
fn name_is_legal(model: &Structure<'_>, attribute: &Attribute<'_>, errors: &mut Errors) {
    let name = attribute.name.value();
    let message = match (model.kind, model.common_name(attribute)) {
        _ if !syntax::is_attribute_name(&name) => format!(
            "{name:?} is not an attribute name; `rename` it to an ASCII letter followed by \
             letters, digits, `-`, `_` or `$`"
        ),
        (Kind::Resource, _) if attribute.is_named("schemas") => {
            "`schemas` is written from the struct's schema and extensions; remove this field".into()
        }
        (_, Some(common)) if common != name => {
            format!("this common attribute is spelt {common:?}; `rename` it to that")
        }
        _ => return,
    };
    errors.add(&attribute.name, message);
}

fn mutability_is_one(settings: &Settings, errors: &mut Errors) {
    let mut given = settings
        .iter()
        .filter(|s| matches!(s.key, Key::ReadOnly | Key::WriteOnly | Key::Immutable));
    let Some(first) = given.next().map(|setting| setting.key.name()) else { return };
    for setting in given {
        let key = setting.key.name();
        errors.add(&setting.token, format!("`{key}` contradicts `{first}`; keep one of them"));
    }
}

fn returned_is_known(settings: &Settings, errors: &mut Errors) {
    let Some(returned) = settings.text(Key::Returned) else { return };
    match returned.value().as_str() {
        "never" => {}
        "always" | "request" | "default" if settings.has(Key::WriteOnly) => {
            errors.add(returned, "a `write_only` attribute is never returned; remove `returned`");
        }
        "always" | "request" | "default" => {}
        _ => errors.add(returned, r#"`returned` is "always", "never", "request" or "default""#),
    }
}

fn reference_is_described_once(settings: &Settings, errors: &mut Errors) {
    if let Some(types) =
        settings.get(Key::ReferenceTypes).filter(|_| settings.has(Key::ResourceRef))
    {
        let message = "`resource_ref` holds an id and `reference_types` a URI; keep one of them";
        errors.add(&types.token, message);
    }
    if let Some(name) = settings.text(Key::ResourceRef).filter(|name| name.value().is_empty()) {
        errors.add(name, format!("name a resource type, as in `{}`", Key::ResourceRef.example()));
    }
}

fn pattern_compiles(settings: &Settings, errors: &mut Errors) {
    let Some(pattern) = settings.text(Key::Pattern) else { return };
    if let Some(fault) = syntax::pattern_fault(&pattern.value()) {
        errors.add(pattern, format!("this pattern is not a regular expression: {fault}"));
    }
}

fn dates_are_real(settings: &Settings, errors: &mut Errors) {
    for key in [Key::NotBefore, Key::NotAfter] {
        if let Some(date) = settings.text(key).filter(|d| syntax::instant(&d.value()).is_none()) {
            errors.add(date, format!("this is not a date and time; write `{}`", key.example()));
        }
    }
    let instant = |key| syntax::instant(&settings.text(key)?.value());
    if instant(Key::NotBefore).zip(instant(Key::NotAfter)).is_some_and(|(from, to)| from > to) {
        errors.add(settings.text(Key::NotAfter), "`not_after` is before `not_before`; swap them");
    }
}

fn literal(settings: &Settings, key: Key) -> Option<f64> {
    Some(parse::number(settings.expr(key)?)?.0)
}

const LENGTHS: (Key, Key) = (Key::MinLength, Key::MaxLength);
const NUMBERS: (Key, Key) = (Key::Minimum, Key::Maximum);
const COUNTS: (Key, Key) = (Key::MinItems, Key::MaxItems);

fn bounds_leave_room(settings: &Settings, errors: &mut Errors) {
    for (low, high) in [LENGTHS, NUMBERS, COUNTS] {
        if literal(settings, low).zip(literal(settings, high)).is_some_and(|(low, high)| low > high)
        {
            let message = format!("`{}` is below `{}`; swap them", high.name(), low.name());
            errors.add(settings.expr(high), message);
        }
    }
    if literal(settings, Key::MultipleOf).is_some_and(|step| step <= 0.0) {
        errors.add(settings.expr(Key::MultipleOf), "`multiple_of` must be above zero");
    }
}

fn default_keeps_the_bounds(settings: &Settings, errors: &mut Errors) {
    let Some(default) = settings.expr(Key::Default) else { return };
    let mut keep = |tokens: &Expr, measure: f64, (low, high)| {
        let too_low = literal(settings, low).is_some_and(|bound| measure < bound).then_some(low);
        let too_high = literal(settings, high).is_some_and(|bound| measure > bound).then_some(high);
        if let Some(broken) = too_low.or(too_high).map(Key::name) {
            errors.add(tokens, format!("this default breaks `{broken}`; change one of them"));
        }
    };
    let values = parse::elements(default).unwrap_or_else(|| vec![default.clone()]);
    keep(default, values.len() as f64, COUNTS);
    for value in &values {
        if let Some(text) = parse::text(value) {
            keep(value, text.value().chars().count() as f64, LENGTHS);
        } else if let Some((number, _)) = parse::number(value) {
            keep(value, number, NUMBERS);
        }
    }
}

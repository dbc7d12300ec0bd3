//! A remove that carries a value. It removes just that, and never everything.

use super::path::Target;
use crate::codec::{Decoder, Purpose, Reading};
use crate::error::{Error, Result};
use crate::filter::{Expr, Operator};
use crate::json::Json;
use crate::rules::Builtin;
use crate::schema::{Attribute, AttributePath};
use crate::value::Value;

/// Turns the value into filters. No target is left if it lists nothing.
pub(super) fn narrow(
    mut target: Target,
    json: &Json<'_>,
    reading: Reading<'_>,
) -> Result<Vec<Target>> {
    let leaf = target.path.leaf();
    let all_members = leaf.lists_references() && !target.selects();
    match json {
        // Some serializers write an empty list of members as `null`.
        Json::Null if all_members => {
            return Err(Error::value(
                "a remove with the value null is ambiguous; to remove every value, omit it",
            ));
        }
        Json::Null => return Ok(vec![target]),
        _ => {}
    }
    if !reading.rules.repairs(Builtin::RemoveByValue) || leaf.extension || leaf.is_secret() {
        return Err(Error::value(
            "a remove takes no value; select values with a filter in the path",
        ));
    }
    let is_json_text = leaf.is_complex() && reading.rules.repairs(Builtin::JsonText);
    let text = json.as_str().filter(|_| is_json_text);
    let parsed = text.and_then(|text| Json::embedded(text, reading.rules.limits()));
    let by_parts = leaf.is_complex()
        && !leaf.multi_valued
        && leaf.value_sub().is_none()
        && target.filter.is_none();
    let (mut alternatives, mut parts) = (Vec::new(), Vec::new());
    for item in parsed.as_ref().unwrap_or(json).items() {
        let mut violations = reading.rules.no_violations();
        let value =
            Decoder::new(reading, Purpose::Fragment, &mut violations).element(item, leaf)?;
        violations.into_result()?;
        if by_parts {
            parts.extend(listed_parts(&value, target.path).ok_or_else(unreadable)?);
            reading.rules.limits().check_patch_operations(parts.len())?;
        } else {
            alternatives.push(matching(value, leaf).ok_or_else(unreadable)?);
        }
    }
    let Some(listed) = alternatives.into_iter().reduce(Expr::or) else { return Ok(parts) };
    let filter =
        if target.path.sub.is_some() { &mut target.sub_filter } else { &mut target.filter };
    *filter = Some(Box::new(match filter.take() {
        Some(given) => given.and(listed),
        None => listed,
    }));
    Ok(vec![target])
}

fn unreadable() -> Error {
    Error::value("each value to remove must identify one, as in {\"value\": \"…\"}")
}

/// A single complex value without a `value`, such as a name, loses only the parts that are listed.
fn listed_parts(value: &Value, path: AttributePath) -> Option<Vec<Target>> {
    let Value::Record(record) = value else { return None };
    let given = record.0.iter().zip(&path.leaf().subs).filter(|(part, _)| !part.is_empty());
    let targets = given.map(|(part, sub)| {
        let terms = part.items().iter().filter_map(|item| matching(item.clone(), sub));
        let sub_filter = Some(Box::new(terms.reduce(Expr::or)?));
        Some(Target { path: path.child(sub), filter: None, sub_filter })
    });
    targets.collect::<Option<Vec<_>>>().filter(|targets| !targets.is_empty())
}

/// The filter for the values that `value` identifies: by its `value`, or else by all that it has.
pub(super) fn matching(value: Value, attribute: &'static Attribute) -> Option<Expr> {
    let equal = |value: &Value, attribute: &'static Attribute| {
        let scalars = value.items().iter().filter_map(|item| item.view().into_scalar());
        let terms = scalars.map(|scalar| {
            Expr::compare(AttributePath::of(attribute), Operator::Equal, scalar.into_owned())
        });
        terms.reduce(Expr::and).filter(|_| !attribute.is_secret())
    };
    match (&value, attribute.value_sub()) {
        (Value::Record(record), Some(sub)) => equal(&record.0[sub.index], sub),
        (Value::Record(record), None) => {
            let given = record.0.iter().zip(&attribute.subs).filter(|(value, _)| !value.is_empty());
            given
                .map(|(value, sub)| equal(value, sub))
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .reduce(Expr::and)
        }
        _ => equal(&value, attribute.element.as_deref()?),
    }
}

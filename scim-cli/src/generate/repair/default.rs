//! A default that its own attribute would refuse fails every request that relies on it.

use regex::Regex;
use scim_runtime::schema::AttributeType;
use serde_json::Value;

use crate::schema::{Attribute, Constraint, Limit, is_multiple};
use crate::warning::Reporter;

pub fn repair(attribute: &mut Attribute, report: &mut Reporter<'_>) {
    let Some(default) = &attribute.default else { return };
    let fault = if attribute.subs.iter().any(Attribute::is_secret) {
        "is for a value that is not returned whole"
    } else if !admits(attribute, default) {
        "is not a value that the attribute accepts"
    } else {
        if attribute.is_secret() {
            report.warn("is never returned, so its defaultValue is applied but not published");
        }
        return;
    };
    report.warn(format!("defaultValue {fault}; it is left out"));
    attribute.default = None;
}

fn admits(attribute: &Attribute, value: &Value) -> bool {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let count = Limit::Number(items.len().into());
    let meets = |(constraint, limit): (&Constraint, &Limit)| match constraint {
        Constraint::MinItems | Constraint::MaxItems => constraint.admits(limit, &count),
        _ => items.iter().all(|item| meets(*constraint, limit, item).unwrap_or_default()),
    };
    attribute.constraints.iter().all(meets) && items.iter().all(|item| fits(attribute, item))
}

fn meets(constraint: Constraint, limit: &Limit, item: &Value) -> Option<bool> {
    let measure = match (constraint, limit) {
        (_, Limit::Pattern(pattern)) => {
            // One that is too large for this check is left to the runtime.
            let anchored = Regex::new(&format!("^(?:{pattern})$")).ok();
            return item.as_str().map(|text| anchored.is_none_or(|regex| regex.is_match(text)));
        }
        (Constraint::MultipleOf, Limit::Number(step)) => {
            return Some(is_multiple(item.as_number()?, step));
        }
        (Constraint::MinLength | Constraint::MaxLength, _) => {
            Limit::Number(item.as_str()?.chars().count().into())
        }
        (_, Limit::Date(_)) => Limit::Date(item.as_str()?.parse().ok()?),
        (_, Limit::Number(_)) => Limit::Number(item.as_number()?.clone()),
    };
    Some(constraint.admits(limit, &measure))
}

/// Whether the field's Rust type can hold `item`.
fn fits(attribute: &Attribute, item: &Value) -> bool {
    let Some(members) = item.as_object() else {
        return attribute.kind != AttributeType::Integer
            || item.is_i64()
            || attribute.is_unsigned();
    };
    members.keys().all(|name| Attribute::find(&attribute.subs, name).is_some())
        && attribute.subs.iter().all(|sub| match members.get(&sub.name) {
            Some(value) => admits(sub, value),
            None => !sub.required || sub.is_read_only(),
        })
}

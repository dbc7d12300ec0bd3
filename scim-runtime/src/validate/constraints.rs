//! Checking values against an attribute's constraints.

use std::cmp::Ordering;
use std::fmt::Display;

use crate::error::{Quoted, Violations};
use crate::schema::{Attribute, Constraints};
use crate::value::{Scalar, Value};

/// Checks every simple value in `value`, and says nothing of what it leaves out.
pub(crate) fn check_given(
    value: &Value,
    attribute: &'static Attribute,
    violations: &mut Violations,
) {
    for item in value.items() {
        match item {
            Value::Scalar(scalar) => check_scalar(scalar, attribute, violations),
            Value::Record(record) => {
                record
                    .0
                    .iter()
                    .zip(&attribute.subs)
                    .for_each(|(value, sub)| check_given(value, sub, violations));
            }
            _ => {}
        }
    }
}

/// Checks the length of a list. An empty one is unassigned, which is a matter for `required`.
#[inline]
pub(crate) fn check_size(count: usize, attribute: &'static Attribute, violations: &mut Violations) {
    let Some(constraints) = attribute.constraints.as_ref().filter(|_| count > 0) else { return };
    let name = Some(attribute.full_name.as_str());
    if let Some(min) = constraints.min_items.filter(|min| count < *min) {
        violations.add(name, format_args!("must have at least {min} values, but has {count}"));
    }
    if let Some(max) = constraints.max_items.filter(|max| count > *max) {
        violations.add(name, format_args!("must have at most {max} values, but has {count}"));
    }
}

#[inline]
pub(super) fn check_scalar(
    scalar: &Scalar<'_>,
    attribute: &'static Attribute,
    violations: &mut Violations,
) {
    if let Some(constraints) = &attribute.constraints {
        check_constraints(scalar, constraints, &mut |rule| {
            let name = Some(attribute.full_name.as_str());
            match scalar {
                _ if attribute.is_secret() => violations.add(name, rule),
                Scalar::Text(text) => {
                    violations.add(name, format_args!("{rule}, but is {}", Quoted(text)))
                }
                other => violations.add(name, format_args!("{rule}, but is {}", shown(other))),
            }
        });
    }
}

fn check_constraints(
    scalar: &Scalar<'_>,
    constraints: &Constraints,
    broken: &mut dyn FnMut(&dyn Display),
) {
    match scalar {
        Scalar::Text(text) => {
            let length = text.chars().count();
            if let Some(min) = constraints.min_length.filter(|min| length < *min) {
                broken(&format_args!("must have at least {min} characters"));
            }
            if let Some(max) = constraints.max_length.filter(|max| length > *max) {
                broken(&format_args!("must have at most {max} characters"));
            }
            if let Some(pattern) =
                constraints.pattern.as_ref().filter(|pattern| !pattern.accepts(text))
            {
                broken(&format_args!("must match {}", pattern.source));
            }
        }
        Scalar::Integer(_) | Scalar::Decimal(_) => {
            let beyond = |bound: &&Scalar<'_>, side| scalar.compare(bound, true) == Some(side);
            if let Some(min) =
                constraints.minimum.as_ref().filter(|min| beyond(min, Ordering::Less))
            {
                broken(&format_args!("must be at least {}", shown(min)));
            }
            if let Some(max) =
                constraints.maximum.as_ref().filter(|max| beyond(max, Ordering::Greater))
            {
                broken(&format_args!("must be at most {}", shown(max)));
            }
            if let Some(step) =
                constraints.multiple_of.as_ref().filter(|step| !is_multiple(scalar, step))
            {
                broken(&format_args!("must be a multiple of {}", shown(step)));
            }
        }
        Scalar::DateTime(time) => {
            if let Some(earliest) = constraints.not_before.filter(|earliest| time < earliest) {
                broken(&format_args!("must not be before {earliest}"));
            }
            if let Some(latest) = constraints.not_after.filter(|latest| time > latest) {
                broken(&format_args!("must not be after {latest}"));
            }
        }
        Scalar::Boolean(_) | Scalar::PasswordHash(_) => {}
    }
}

fn is_multiple(number: &Scalar<'_>, step: &Scalar<'_>) -> bool {
    let decimal = |scalar: &Scalar<'_>| match scalar {
        Scalar::Integer(number) => *number as f64,
        Scalar::Decimal(number) => *number,
        _ => f64::NAN,
    };
    if let (Scalar::Integer(number), Scalar::Integer(step)) = (number, step) {
        return number.checked_rem(*step) == Some(0);
    }
    // In binary 0.3 is not quite three times 0.1, so allow for the rounding of both.
    let times = decimal(number) / decimal(step);
    (times - times.round()).abs() <= 4.0 * f64::EPSILON * times.abs()
}

fn shown(scalar: &Scalar<'_>) -> String {
    serde_json::to_string(scalar).unwrap_or_default()
}

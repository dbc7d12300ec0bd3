//! The limits on an attribute's values that the RFC has no keywords for.

use std::cmp::Ordering;
use std::fmt;

use scim_runtime::DateTime;
use serde_json::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constraint {
    MinLength,
    MaxLength,
    Pattern,
    Minimum,
    Maximum,
    MultipleOf,
    MinItems,
    MaxItems,
    NotBefore,
    NotAfter,
}

impl Constraint {
    pub const ALL: [Self; 10] = [
        Self::MinLength,
        Self::MaxLength,
        Self::Pattern,
        Self::Minimum,
        Self::Maximum,
        Self::MultipleOf,
        Self::MinItems,
        Self::MaxItems,
        Self::NotBefore,
        Self::NotAfter,
    ];

    /// Each lower bound with its upper one.
    pub const RANGES: [(Self, Self); 4] = [
        (Self::MinLength, Self::MaxLength),
        (Self::Minimum, Self::Maximum),
        (Self::MinItems, Self::MaxItems),
        (Self::NotBefore, Self::NotAfter),
    ];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::MinLength => "minLength",
            Self::MaxLength => "maxLength",
            Self::Pattern => "pattern",
            Self::Minimum => "minimum",
            Self::Maximum => "maximum",
            Self::MultipleOf => "multipleOf",
            Self::MinItems => "minItems",
            Self::MaxItems => "maxItems",
            Self::NotBefore => "notBefore",
            Self::NotAfter => "notAfter",
        }
    }

    /// Whether `value` is on the permitted side of `bound`. Only a bound has such a side.
    pub fn admits(self, bound: &Limit, value: &Limit) -> bool {
        let is_lower = Self::RANGES.iter().any(|(lower, _)| *lower == self);
        let order = match (value, bound) {
            (Limit::Number(value), Limit::Number(bound)) => order(value, bound),
            (Limit::Date(value), Limit::Date(bound)) => value.cmp(bound),
            _ => return false,
        };
        if is_lower { order.is_ge() } else { order.is_le() }
    }
}

/// The value of a constraint. A whole number is held as an integer, however it was written.
#[derive(Debug, Clone, PartialEq)]
pub enum Limit {
    Number(Number),
    Date(DateTime),
    Pattern(String),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::Pattern(pattern) => write!(f, "{pattern:?}"),
        }
    }
}

fn order(left: &Number, right: &Number) -> Ordering {
    match left.as_i128().zip(right.as_i128()) {
        Some((left, right)) => left.cmp(&right),
        None => left.as_f64().partial_cmp(&right.as_f64()).unwrap_or(Ordering::Equal),
    }
}

pub fn is_multiple(number: &Number, step: &Number) -> bool {
    if let Some((number, step)) = number.as_i128().zip(step.as_i128()) {
        return number.checked_rem(step) == Some(0);
    }
    // The quotient of two rounded decimals is only close to a whole number.
    let quotient = number.as_f64().zip(step.as_f64()).map(|(number, step)| number / step);
    quotient.is_some_and(|times| (times - times.round()).abs() <= 4.0 * f64::EPSILON * times.abs())
}

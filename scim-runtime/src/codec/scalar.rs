//! Giving a simple JSON value its attribute's type.

use std::borrow::Cow;

use crate::schema::{Attribute, AttributeType};
use crate::value::{Binary, DateTime, Scalar};

/// Reads a JSON string. With `coerce` it may spell a boolean or a number.
#[inline]
pub(crate) fn from_text<'a>(
    text: Cow<'a, str>,
    kind: AttributeType,
    coerce: bool,
) -> Option<Scalar<'a>> {
    match kind {
        AttributeType::String | AttributeType::Reference | AttributeType::Binary => {
            Some(Scalar::Text(text))
        }
        AttributeType::DateTime => {
            DateTime::parse(if coerce { text.trim() } else { &text }).map(Scalar::DateTime)
        }
        AttributeType::Boolean if coerce => [false, true]
            .into_iter()
            .find(|flag| text.trim().eq_ignore_ascii_case(if *flag { "true" } else { "false" }))
            .map(Scalar::Boolean),
        AttributeType::Integer | AttributeType::Decimal if coerce => {
            let decimal = || text.trim().parse().ok().filter(|number: &f64| number.is_finite());
            text.trim().parse().map(Scalar::Integer).ok().or_else(|| decimal().map(Scalar::Decimal))
        }
        _ => None,
    }
}

/// Checks that the field's Rust type can hold `scalar`, and gives it as that type would.
#[inline]
pub(crate) fn refine(
    scalar: Scalar<'static>,
    attribute: &Attribute,
    coerce: bool,
) -> Result<Scalar<'static>, Option<String>> {
    // Above this, a decimal may have been rounded on the way in.
    const EXACT: f64 = (1_u64 << 53) as f64;
    let in_range =
        |number: i128| attribute.range.as_ref().is_none_or(|range| range.contains(&number));
    let scalar = match (attribute.kind, scalar) {
        (AttributeType::String | AttributeType::Reference, text @ Scalar::Text(_)) => text,
        (AttributeType::Binary, Scalar::Text(text)) if Binary::is_base64(&text) => {
            Scalar::Text(text)
        }
        (AttributeType::Boolean, flag @ Scalar::Boolean(_)) => flag,
        (AttributeType::DateTime, time @ Scalar::DateTime(_)) => time,
        (AttributeType::Decimal, Scalar::Decimal(number)) if number.is_finite() => {
            Scalar::Decimal(number)
        }
        (AttributeType::Decimal, Scalar::Integer(number)) => Scalar::Decimal(number as f64),
        (AttributeType::Integer, Scalar::Integer(number)) if in_range(number) => {
            Scalar::Integer(number)
        }
        (AttributeType::Integer, Scalar::Decimal(number))
            if coerce
                && number.fract() == 0.0
                && number.abs() < EXACT
                && in_range(number as i128) =>
        {
            Scalar::Integer(number as i128)
        }
        _ => return Err(None),
    };
    match attribute.refine {
        Some(refine) => refine(scalar).map_err(Some),
        None => Ok(scalar),
    }
}

/// What one value of the attribute looks like, for "expected …".
pub(crate) fn expectation(attribute: &Attribute) -> Cow<'static, str> {
    match (attribute.kind, &attribute.range) {
        (AttributeType::Integer, Some(range)) => {
            let whole = |bound: &Option<Scalar<'_>>| match bound {
                Some(Scalar::Integer(number)) => Some(*number),
                _ => None,
            };
            let declared = attribute.constraints.as_ref();
            let lowest = declared.and_then(|c| whole(&c.minimum)).unwrap_or(*range.start());
            let highest = declared.and_then(|c| whole(&c.maximum)).unwrap_or(*range.end());
            format!("an integer from {lowest} to {highest}").into()
        }
        (AttributeType::Integer, None) => "an integer".into(),
        (AttributeType::Decimal, _) => "a number".into(),
        (AttributeType::Boolean, _) => "true or false".into(),
        (AttributeType::DateTime, _) => "a date and time such as 2026-01-31T09:00:00Z".into(),
        (AttributeType::Binary, _) => "base64 text".into(),
        (AttributeType::Complex, _) => "an object".into(),
        (AttributeType::String | AttributeType::Reference, _) => "a string".into(),
    }
}

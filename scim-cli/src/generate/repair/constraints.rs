//! The constraints that do not suit their attribute, or each other.

use scim_runtime::schema::AttributeType;
use serde_json::Number;

use crate::schema::{Attribute, Constraint, Keyword, Limit};
use crate::warning::Reporter;

pub fn repair(attribute: &mut Attribute, report: &mut Reporter<'_>) {
    for (constraint, given) in std::mem::take(&mut attribute.constraints) {
        let keyword = constraint.keyword();
        match suited(constraint, &given, attribute) {
            Ok(limit) => {
                if limit != given {
                    report
                        .warn(format!("{keyword} {given} becomes {limit}, since it is an integer"));
                }
                attribute.constraints.insert(constraint, limit);
            }
            Err(fault) => report.warn(format!("{keyword} {given} {fault}; it is left out")),
        }
    }
    let limits = &mut attribute.constraints;
    for (lower, upper) in Constraint::RANGES {
        if limits.get(&lower).zip(limits.get(&upper)).is_some_and(|(a, b)| !lower.admits(a, b)) {
            limits.retain(|constraint, _| ![lower, upper].contains(constraint));
            let (lower, upper) = (lower.keyword(), upper.keyword());
            report.warn(format!("no value meets both {lower} and {upper}; they are left out"));
        }
    }
}

fn suited(constraint: Constraint, limit: &Limit, attribute: &Attribute) -> Result<Limit, String> {
    use Constraint::*;
    let kind = attribute.kind;
    let applies = match constraint {
        MinItems | MaxItems if !attribute.multi_valued => {
            return Err("does not apply to a single value".into());
        }
        MinItems | MaxItems => true,
        MinLength | MaxLength | Pattern => attribute.is_text(),
        Minimum | Maximum | MultipleOf => {
            matches!(kind, AttributeType::Integer | AttributeType::Decimal)
        }
        NotBefore | NotAfter => kind == AttributeType::DateTime,
    };
    match limit {
        _ if !applies => Err(format!("does not apply to {}", kind.word())),
        Limit::Pattern(pattern) if !compiles(pattern) => {
            Err("is not in the syntax of the regex crate".into())
        }
        Limit::Number(number) if kind == AttributeType::Integer && number.is_f64() => {
            whole(constraint, number).map(Limit::Number).ok_or("is not a 64-bit integer".into())
        }
        _ => Ok(limit.clone()),
    }
}

/// The runtime anchors a pattern at both ends.
fn compiles(pattern: &str) -> bool {
    regex_syntax::parse(pattern).is_ok() && regex_syntax::parse(&format!("^(?:{pattern})$")).is_ok()
}

/// The bound that admits the same integers.
fn whole(constraint: Constraint, bound: &Number) -> Option<Number> {
    let rounded = match constraint {
        Constraint::Minimum => bound.as_f64()?.ceil(),
        Constraint::Maximum => bound.as_f64()?.floor(),
        _ => return None,
    };
    Number::from_i128(rounded as i128)
}

//! The definitions of attributes (RFC 7643 section 7).

use std::collections::{BTreeMap, HashSet};

use scim_runtime::schema::AttributeType;
use serde_json::Value;

use super::members::Members;
use super::value;
use crate::schema::{Attribute, Constraint, Keyword, Limit};
use crate::warning::Reporter;

pub fn read_all(entries: Vec<Value>, report: &mut Reporter<'_>) -> Vec<Attribute> {
    let mut names = HashSet::new();
    let mut attributes = Vec::new();
    for (index, entry) in entries.into_iter().enumerate() {
        let mut members = match entry {
            Value::Object(members) => Members::new(members),
            _ => Members::new(serde_json::Map::new()),
        };
        let Some(name) = members.identifier("name") else {
            report.warn(format!("attribute number {} has no name; it is left out", index + 1));
            continue;
        };
        let report = &mut report.attribute(&name);
        if names.insert(name.to_ascii_lowercase()) {
            attributes.push(read(name, members, report));
        } else {
            report.warn("an earlier attribute has this name, in some case; this one is left out");
        }
    }
    attributes
}

fn read(name: String, mut members: Members, report: &mut Reporter<'_>) -> Attribute {
    let subs = read_all(members.list("subAttributes"), report);
    let kind = match members.keyword::<AttributeType>(report) {
        given if subs.is_empty() => given.unwrap_or(Keyword::DEFAULT),
        Some(AttributeType::Complex) => AttributeType::Complex,
        _ => {
            report.warn("has sub-attributes, so its type is read as \"complex\"");
            AttributeType::Complex
        }
    };
    let case_exact = members.flag("caseExact", report);
    let mut attribute = Attribute {
        name,
        description: members.text("description", report).unwrap_or_default(),
        kind,
        multi_valued: members.flag("multiValued", report).unwrap_or_default(),
        required: members.flag("required", report).unwrap_or_default(),
        case_exact: match kind {
            AttributeType::String | AttributeType::Reference => case_exact.unwrap_or_default(),
            // RFC 7643 section 2.3.6.
            AttributeType::Binary => case_exact.unwrap_or(true),
            _ => false,
        },
        mutability: members.keyword(report).unwrap_or(Keyword::DEFAULT),
        returned: members.keyword(report).unwrap_or(Keyword::DEFAULT),
        uniqueness: members.keyword(report).unwrap_or(Keyword::DEFAULT),
        canonical_values: members.texts("canonicalValues", report),
        reference_types: members.texts("referenceTypes", report),
        resource_type: members.text("resourceType", report).filter(|name| !name.is_empty()),
        default: None,
        constraints: constraints(&mut members, report),
        subs,
    };
    attribute.default = members
        .read("defaultValue", "a value of this attribute", report, |given| {
            value::of(&attribute, given)
        })
        .filter(value::is_assigned);
    members.finish(report);
    attribute
}

fn constraints(members: &mut Members, report: &mut Reporter<'_>) -> BTreeMap<Constraint, Limit> {
    let read = |constraint: Constraint| {
        let (expected, limit): (_, fn(&Value) -> Option<Limit>) = match constraint {
            Constraint::Pattern => ("a string", |v| Some(Limit::Pattern(v.as_str()?.to_owned()))),
            Constraint::NotBefore | Constraint::NotAfter => {
                ("a date and time", |v| value::date(v).map(Limit::Date))
            }
            Constraint::Minimum | Constraint::Maximum => {
                ("a number", |v| value::number(v).map(Limit::Number))
            }
            Constraint::MultipleOf => ("a number above zero", |v| {
                value::number(v).filter(|step| step.as_f64() > Some(0.0)).map(Limit::Number)
            }),
            _ => ("a count", |v| value::number(v).filter(|n| n.is_u64()).map(Limit::Number)),
        };
        Some((constraint, members.read(constraint.keyword(), expected, report, limit)?))
    };
    Constraint::ALL.into_iter().filter_map(read).collect()
}

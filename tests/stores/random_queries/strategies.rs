//! Bodies and searches for any type, from few enough values that they often meet.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;
use scim_runtime::schema::{Attribute, AttributeType, Descriptor, Mutability};
use serde_json::{Value, json};

pub const AN_ID: &str = "{an id}";
pub const A_GROUP: &str = "{a group}";
pub const A_TIME: &str = "{a time}";

type Only = &'static [&'static str];

fn texts() -> Vec<Value> {
    // Around the 256 bytes that are indexed, and with a character across that edge.
    let long = |length, end| format!("{}{end}", "a".repeat(length));
    let long =
        [(255, ""), (256, ""), (256, "b"), (256, "Ab"), (255, "é")].map(|(n, end)| long(n, end));
    let short =
        ["", "a", "A", "ab", "b", "ß", "SS", "é", "%", "a_", "\\", "\0", "a\0b", "🦀", "\u{ffff}"];
    short.map(Value::from).into_iter().chain(long.map(Value::from)).collect()
}

fn stored_values(attribute: &Attribute) -> Vec<Value> {
    let values = match attribute.attribute_type() {
        AttributeType::Boolean => json!([true, false]),
        AttributeType::Integer if attribute.name() == "unsigned" => {
            json!([0, 1, i64::MAX, 1_u64 << 63, u64::MAX - 1, u64::MAX])
        }
        AttributeType::Integer => {
            json!([i64::MIN, -1, 0, 2, 1_i64 << 53, (1_i64 << 53) + 1, i64::MAX])
        }
        AttributeType::Decimal => {
            json!([-1e300, -0.5, -0.0, 0.0, 5e-324, 0.1, 2, 9_007_199_254_740_992.0])
        }
        AttributeType::DateTime => json!([
            "0000-01-01T00:00:00+23:00",
            "1969-12-31T23:59:59.5Z",
            "2020-01-01T00:00:00Z",
            "2020-01-01T02:00:00+02:00",
            "2020-01-01T00:00:00.000000001Z",
            "9999-12-31T23:59:59-23:00",
        ]),
        _ => return texts(),
    };
    serde_json::from_value(values).unwrap()
}

fn literals(attribute: &Attribute) -> Vec<Value> {
    let more = match (attribute.attribute_type(), attribute.name()) {
        (AttributeType::Integer | AttributeType::Decimal, _) => {
            json!([
                -0.5,
                2.0,
                9_007_199_254_740_992.0,
                (1_i64 << 53) + 1,
                1.8446744073709552e19,
                1e300
            ])
        }
        (AttributeType::DateTime, _) => json!([A_TIME, A_TIME]),
        (_, "id") => return vec![json!(AN_ID), json!("0"), json!("\0")],
        (_, "version") => return vec![json!("W/\"1\""), json!("2\""), json!("w/")],
        (_, "resourceType") => return vec![json!("User"), json!("sample"), json!("p")],
        (_, "value") => json!([A_GROUP, A_GROUP, A_GROUP]),
        (_, "type") => json!(["Direct", "direct"]),
        _ => json!([]),
    };
    [stored_values(attribute), serde_json::from_value(more).unwrap()].concat()
}

fn chosen(descriptor: &'static Descriptor, only: Only) -> impl Iterator<Item = &'static Attribute> {
    descriptor.attributes().iter().filter(move |a| only.is_empty() || only.contains(&a.name()))
}

pub fn body(descriptor: &'static Descriptor, only: Only) -> BoxedStrategy<Value> {
    object(chosen(descriptor, only))
}

fn object(attributes: impl Iterator<Item = &'static Attribute>) -> BoxedStrategy<Value> {
    let member = |attribute: &'static Attribute| {
        let mut values = stored_values(attribute);
        let names_a_member =
            attribute.name() == "value" && attribute.mutability() == Mutability::Immutable;
        let is_needed = attribute.is_required() || names_a_member;
        values.retain(|value| !is_needed || value != "");
        values.retain(|value| !attribute.is_unique() || !value.to_string().contains("\\u0000"));
        let one = match attribute.sub_attributes() {
            [] => select(values).boxed(),
            subs => object(subs.iter()),
        };
        let value = match (attribute.is_multi_valued(), is_needed) {
            (true, _) => vec(one, 0..4).prop_map(Value::from).boxed(),
            (false, true) => one,
            (false, false) => prop_oneof![1 => Just(Value::Null), 2 => one].boxed(),
        };
        (Just(attribute.name()), value)
    };
    let writable = attributes.filter(|attribute| attribute.mutability() != Mutability::ReadOnly);
    writable.map(member).collect::<Vec<_>>().prop_map(Value::from_iter).boxed()
}

/// Each attribute at any depth, by its full name.
fn paths(descriptor: &'static Descriptor, only: Only) -> Vec<(String, &'static Attribute)> {
    let tops: Vec<_> = chosen(descriptor, only).map(Attribute::name).collect();
    let all = descriptor.paths().into_iter().filter(|path| path.leaf().name() != "location");
    all.filter(|path| tops.contains(&path.extension().unwrap_or(path.attribute()).name()))
        .map(|path| (path.to_string(), path.leaf()))
        .collect()
}

fn term(name: String, attribute: &'static Attribute) -> BoxedStrategy<String> {
    let operators: &[&str] = match attribute.attribute_type() {
        AttributeType::Complex => &[],
        AttributeType::Boolean => &["eq", "ne"],
        AttributeType::String | AttributeType::Reference => {
            &["eq", "eq", "ne", "co", "sw", "ew", "gt", "ge", "lt", "le"]
        }
        _ => &["eq", "ne", "gt", "ge", "lt", "le"],
    };
    let mut tests = vec![(1, select(&["pr", "eq null", "ne null"]).prop_map(String::from).boxed())];
    if !operators.is_empty() {
        let comparison = (select(operators), select(literals(attribute)));
        tests.push((
            5,
            comparison.prop_map(|(operator, value)| format!("{operator} {value}")).boxed(),
        ));
    }
    Union::new_weighted(tests).prop_map(move |test| format!("{name} {test}")).boxed()
}

fn combined(terms: Vec<BoxedStrategy<String>>) -> BoxedStrategy<String> {
    let combine = |inner: BoxedStrategy<String>| {
        prop_oneof![
            inner.clone().prop_map(|inner| format!("not ({inner})")),
            vec(inner.clone(), 2..3).prop_map(|terms| format!("({})", terms.join(" and "))),
            vec(inner, 2..4).prop_map(|terms| format!("({})", terms.join(" or "))),
        ]
    };
    Union::new(terms).prop_recursive(3, 8, 3, combine).boxed()
}

fn bracketed(name: String, attribute: &'static Attribute) -> Option<BoxedStrategy<String>> {
    let terms = match attribute.sub_attributes() {
        [] if attribute.is_multi_valued() => vec![term("value".into(), attribute)],
        subs if subs.is_empty() || attribute.is_extension() => return None,
        subs => {
            let stored = subs.iter().filter(|sub| sub.name() != "location");
            stored.map(|sub| term(sub.name().into(), sub)).collect()
        }
    };
    Some(combined(terms).prop_map(move |inner| format!("{name}[{inner}]")).boxed())
}

pub fn search(descriptor: &'static Descriptor, only: Only) -> BoxedStrategy<Value> {
    let paths = paths(descriptor, only);
    let plain = paths.iter().cloned().map(|(name, attribute)| term(name, attribute));
    let brackets = paths.iter().cloned().filter_map(|(name, attribute)| bracketed(name, attribute));
    let filter = proptest::option::weighted(0.85, combined(plain.chain(brackets).collect()));
    let simple = paths.into_iter().filter(|(_, attribute)| attribute.sub_attributes().is_empty());
    let sort_by =
        proptest::option::weighted(0.7, select(simple.map(|(name, _)| name).collect::<Vec<_>>()));
    let start = proptest::option::of(1..12_usize);
    (filter, sort_by, select(&["ascending", "descending"]), start, 0..8)
        .prop_map(|(filter, sort_by, order, start, count)| {
            let mut search =
                json!({"filter": filter, "sortBy": sort_by, "sortOrder": order, "count": count});
            match start {
                Some(index) => search["startIndex"] = index.into(),
                None => search["cursor"] = "".into(),
            }
            search
        })
        .boxed()
}

//! Filters and PATCH operations as trees, and their form on the wire.

use std::fmt;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;
use proptest::{collection, option};
use scim_tests::patch_request;
use scim_tests::vessel::{CHARTER, SURVEY};
use serde_json::{Value, json};

use crate::data::{one, whole};
use crate::shape::{ATTRIBUTES, Attr, Kind};

#[derive(Clone)]
pub enum Test {
    Present(Attr),
    Compare(Attr, &'static str, Value),
    Not(Box<Test>),
    And(Vec<Test>),
    Or(Vec<Test>),
    Within(Attr, Box<Test>),
}

#[derive(Clone)]
pub struct Edit {
    pub op: &'static str,
    pub attr: Attr,
    pub filter: Option<Test>,
    pub sub: Option<Attr>,
    /// `null` for a remove.
    pub value: Value,
    /// Whether to send it without a path, where that can say the same.
    pub by_key: bool,
}

#[derive(Clone)]
pub enum Operation {
    Edit(Box<Edit>),
    RemoveExtension(&'static str),
}

fn term(attr: Attr, equalities: bool) -> BoxedStrategy<Test> {
    if attr.is_complex() {
        return filter(attr.operands())
            .prop_map(move |inner| Test::Within(attr, inner.into()))
            .boxed();
    }
    let operators: &[_] = match attr.kind {
        _ if equalities => &["eq"],
        Kind::Boolean => &["pr", "eq", "ne"],
        Kind::Integer => &["pr", "eq", "ne", "gt", "ge", "lt", "le"],
        _ => &["pr", "eq", "ne", "co", "sw", "ew", "gt", "ge", "lt", "le"],
    };
    let build = move |(operator, value)| match operator {
        "pr" => Test::Present(attr),
        _ => Test::Compare(attr, operator, value),
    };
    (select(operators), one(attr)).prop_map(build).boxed()
}

/// Often equalities alone, which the engine looks up and creates elements from.
pub fn filter(operands: Vec<Attr>) -> BoxedStrategy<Test> {
    let terms = |equalities| Union::new(operands.iter().map(|attr| term(*attr, equalities)));
    let tree = terms(false).prop_recursive(3, 8, 3, |inner| {
        prop_oneof![
            inner.clone().prop_map(|test| Test::Not(test.into())),
            collection::vec(inner.clone(), 2..4).prop_map(Test::And),
            collection::vec(inner, 2..4).prop_map(Test::Or),
        ]
    });
    let equality = terms(true).boxed();
    prop_oneof![
        3 => equality.clone(),
        1 => collection::vec(equality.clone(), 2).prop_map(Test::And),
        2 => collection::vec(equality, 2..12).prop_map(Test::Or),
        2 => tree,
    ]
    .boxed()
}

fn edit(attr: Attr) -> BoxedStrategy<Operation> {
    let filters = (attr.many || attr.is_complex()).then(|| filter(attr.operands()));
    let mut shapes = Vec::new();
    for sub in [None].into_iter().chain(attr.subs().iter().copied().map(Some)) {
        for filter in [None].into_iter().chain(filters.clone().map(Some)) {
            let value = match (sub, &filter) {
                (Some(sub), _) => whole(sub),
                (None, Some(_)) => one(attr),
                (None, None) => whole(attr),
            };
            let filter = filter.map_or(Just(None).boxed(), |filter| filter.prop_map(Some).boxed());
            let op = select(&["add", "add", "replace", "replace", "remove"][..]);
            let build = move |(op, filter, value, by_key): (_, _, Option<Value>, _)| {
                let value = value.filter(|_| op != "remove").unwrap_or_default();
                Operation::Edit(Edit { op, attr, filter, sub, value, by_key }.into())
            };
            let shape = (op, filter, option::weighted(0.93, value), any::<bool>()).prop_map(build);
            shapes.push((if sub.is_some() { 1 } else { 3 }, shape.boxed()));
        }
    }
    Union::new_weighted(shapes).boxed()
}

/// A few operations anywhere, or many on one list.
pub fn patch() -> impl Strategy<Value = Vec<Operation>> {
    let anywhere = prop_oneof![
        15 => Union::new(ATTRIBUTES.iter().copied().map(edit)),
        1 => select(&[CHARTER, SURVEY][..]).prop_map(Operation::RemoveExtension),
    ];
    let lists = ATTRIBUTES.iter().filter(|attr| attr.many);
    prop_oneof![
        collection::vec(anywhere, 1..6),
        Union::new(lists.map(|attr| collection::vec(edit(*attr), 1..16)))
    ]
}

pub fn request(operations: &[Operation]) -> Vec<u8> {
    patch_request(operations.iter().map(Operation::to_json).collect()).to_string().into()
}

impl Operation {
    fn to_json(&self) -> Value {
        let Edit { op, attr, filter, sub, value, by_key } = match self {
            Self::Edit(edit) => &**edit,
            Self::RemoveExtension(urn) => return json!({"op": "remove", "path": urn}),
        };
        let brackets = filter.as_ref().map(|filter| format!("[{filter:?}]")).unwrap_or_default();
        let dotted = sub.map(|sub| format!(".{}", sub.name)).unwrap_or_default();
        let path = format!("{}{brackets}{dotted}", attr.path());
        match (*op, *by_key && path == attr.path(), attr.extension) {
            ("remove", ..) => json!({"op": op, "path": path}),
            (_, false, _) => json!({"op": op, "path": path, "value": value}),
            (_, true, None) => json!({"op": op, "value": {attr.name: value}}),
            (_, true, Some(urn)) => json!({"op": op, "value": {urn: {attr.name: value}}}),
        }
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.to_json())
    }
}

/// As SCIM.
impl fmt::Debug for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let join = |tests: &[Self], word| {
            tests.iter().map(|test| format!("({test:?})")).collect::<Vec<_>>().join(word)
        };
        match self {
            Self::Present(attr) => write!(f, "{} pr", attr.path()),
            Self::Compare(attr, operator, value) => write!(f, "{} {operator} {value}", attr.path()),
            Self::Not(test) => write!(f, "not ({test:?})"),
            Self::And(tests) => f.write_str(&join(tests, " and ")),
            Self::Or(tests) => f.write_str(&join(tests, " or ")),
            Self::Within(attr, test) => write!(f, "{}[{test:?}]", attr.path()),
        }
    }
}

//! PATCH operations taken apart by member, so that they can be sent in parts.

use scim_runtime::filter::Expr;
use scim_runtime::message::RawResource;
use scim_runtime::model::Member;
use scim_runtime::schema::{Attribute, Descriptor};
use scim_runtime::{Filter, Limits, Rules};
use serde_json::{Value, json};

use super::keys::equality;

pub(crate) fn members_attribute(descriptor: &'static Descriptor) -> Option<&'static Attribute> {
    let is_list = |a: &&Attribute| a.is_multi_valued() && a.sub_attribute("value").is_some();
    descriptor.attribute("members").filter(is_list)
}

pub(crate) fn member_id(member: &Value) -> Option<&str> {
    member.get("value").unwrap_or(member).as_str()
}

pub(crate) fn member_ids(group: &RawResource) -> impl Iterator<Item = &str> {
    group.get("members").and_then(Value::as_array).into_iter().flatten().filter_map(member_id)
}

pub(crate) fn patch_body(operations: &[Value]) -> Vec<u8> {
    let schemas = ["urn:ietf:params:scim:api:messages:2.0:PatchOp"];
    json!({ "schemas": schemas, "Operations": operations }).to_string().into_bytes()
}

#[derive(Clone, PartialEq)]
pub(crate) enum Step {
    /// One member.
    Add(Value),
    /// The id of one member.
    Remove(String),
    /// All the members that there should be.
    Set(Vec<Value>),
    /// An operation that is sent as it is.
    Other(Value),
}

impl Step {
    pub fn add(id: &str) -> Self {
        Self::Add(json!({ "value": id }))
    }

    pub fn read(operations: &[Value], descriptor: &'static Descriptor) -> Vec<Self> {
        let has_members = members_attribute(descriptor).is_some();
        let steps = |operation: &Value| {
            let steps = has_members.then(|| Self::on_members(operation)).flatten();
            steps.unwrap_or_else(|| vec![Self::Other(operation.clone())])
        };
        operations.iter().flat_map(steps).collect()
    }

    fn on_members(operation: &Value) -> Option<Vec<Self>> {
        let op = operation.get("op")?.as_str()?.to_ascii_lowercase();
        let filter = operation.get("path")?.as_str()?.strip_prefix("members")?;
        match (op.as_str(), filter, operation.get("value")) {
            ("add", "", Some(Value::Array(all))) => {
                Some(all.iter().cloned().map(Self::Add).collect())
            }
            ("replace", "", Some(Value::Array(all))) => Some(vec![Self::Set(all.clone())]),
            ("remove", "", None) => Some(vec![Self::Set(Vec::new())]),
            ("remove", "", Some(Value::Array(all))) => {
                all.iter().map(|member| Some(Self::Remove(member_id(member)?.into()))).collect()
            }
            ("remove", filter, None) => {
                let rules =
                    Rules::rfc().with_limits(Limits::default().with_filter_terms(usize::MAX));
                let filter = filter.strip_prefix('[')?.strip_suffix(']')?;
                let filter = Filter::<Member>::parse(filter, &rules).ok()?;
                let removal = |term: &Expr| {
                    let (_, id) = term.as_equality().filter(|(p, _)| p.leaf().name() == "value")?;
                    Some(Self::Remove(id.as_str()?.into()))
                };
                filter.expr().alternatives().iter().map(removal).collect()
            }
            _ => None,
        }
    }

    /// How many changes a server would count.
    pub fn weight(&self) -> usize {
        if let Self::Set(members) = self { members.len().max(1) } else { 1 }
    }

    /// Each removal by filter is an operation of its own, since many servers have no `or` there.
    pub fn write(steps: &[Self], removal_by_value: bool) -> Vec<Value> {
        let shared = |a: &Self, b: &Self| match (a, b) {
            (Self::Add(_), Self::Add(_)) => true,
            (Self::Remove(_), Self::Remove(_)) => removal_by_value,
            _ => false,
        };
        let member = |step: &Self| match step {
            Self::Add(member) => Some(member.clone()),
            Self::Remove(id) => Some(json!({ "value": id })),
            Self::Set(_) | Self::Other(_) => None,
        };
        let listing = |op: &str, members: Vec<Value>| json!({ "op": op, "path": "members", "value": members });
        let operation = |run: &[Self]| match &run[0] {
            Self::Add(_) => listing("add", run.iter().filter_map(member).collect()),
            Self::Remove(_) if removal_by_value => {
                listing("remove", run.iter().filter_map(member).collect())
            }
            Self::Remove(id) => {
                json!({ "op": "remove", "path": format!("members[{}]", equality("value", id)) })
            }
            Self::Set(members) => listing("replace", members.clone()),
            Self::Other(operation) => operation.clone(),
        };
        steps.chunk_by(shared).map(operation).collect()
    }
}

use std::collections::BTreeMap;

use scim_runtime::schema::{AttributeType, Mutability, Returned};
use serde_json::Value;

use super::constraint::{Constraint, Limit};
use super::keyword::Uniqueness;

/// The definition of an attribute, with the RFC's default for whatever its document leaves out.
#[derive(Debug, Clone, PartialEq)]
pub struct Attribute {
    pub name: String,
    pub description: String,
    pub kind: AttributeType,
    pub multi_valued: bool,
    pub required: bool,
    /// False unless the attribute holds text.
    pub case_exact: bool,
    pub mutability: Mutability,
    pub returned: Returned,
    pub uniqueness: Uniqueness,
    pub canonical_values: Vec<String>,
    pub reference_types: Vec<String>,
    /// The type of the resource whose id it holds.
    pub resource_type: Option<String>,
    /// A value of the attribute's own type.
    pub default: Option<Value>,
    pub constraints: BTreeMap<Constraint, Limit>,
    pub subs: Vec<Attribute>,
}

impl Attribute {
    pub fn find<'a>(attributes: &'a [Self], name: &str) -> Option<&'a Self> {
        attributes.iter().find(|attribute| attribute.is_named(name))
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// Whether a resource has it although its schema need not say so (RFC 7643 section 3).
    pub fn is_common(&self) -> bool {
        ["id", "externalId", "meta", "schemas"].iter().any(|name| self.is_named(name))
    }

    /// Whether it is a string or a reference.
    pub fn is_text(&self) -> bool {
        matches!(self.kind, AttributeType::String | AttributeType::Reference)
    }

    pub fn is_complex(&self) -> bool {
        self.kind == AttributeType::Complex
    }

    pub fn is_read_only(&self) -> bool {
        self.mutability == Mutability::ReadOnly
    }

    pub fn is_secret(&self) -> bool {
        self.returned == Returned::Never
    }

    /// Whether its bounds call for a `u64`: it is never negative, and can be too large for an `i64`.
    pub fn is_unsigned(&self) -> bool {
        let bound = |constraint| match self.constraints.get(&constraint) {
            Some(Limit::Number(number)) => number.as_u64(),
            _ => None,
        };
        bound(Constraint::Minimum).is_some()
            && bound(Constraint::Maximum).is_some_and(|most| i64::try_from(most).is_err())
    }
}

//! Which parts of the undeclared extensions a reply holds. They have no descriptor to decide on.

use std::collections::HashSet;

use serde_json::Value as Plain;

use crate::codec::OtherExtensions;
use crate::schema::Descriptor;

/// The names in the two parameters that concern such extensions, in lower case.
pub(super) struct OtherNames {
    /// `None` if the client did not give `attributes`.
    named: Option<HashSet<String>>,
    excluded: HashSet<String>,
}

impl OtherNames {
    pub fn new(attributes: &[String], excluded: &[String], descriptor: &Descriptor) -> Self {
        let others = |names: &[String]| {
            let own = names.iter().filter(|name| descriptor.is_other_extension(name));
            own.map(|name| name.to_ascii_lowercase()).collect()
        };
        Self {
            named: (!attributes.is_empty()).then(|| others(attributes)),
            excluded: others(excluded),
        }
    }

    pub fn narrow(&self, others: &mut OtherExtensions) {
        others.0.retain(|urn, value| {
            self.keeps(value, &urn.to_ascii_lowercase(), ':', self.named.is_none())
        });
        others.prune();
    }

    fn keeps(&self, value: &mut Plain, path: &str, separator: char, parent_named: bool) -> bool {
        let named = parent_named || self.named.as_ref().is_some_and(|named| named.contains(path));
        match value {
            _ if self.excluded.contains(path) => return false,
            Plain::Array(items) => items.retain_mut(|item| self.keeps(item, path, '.', named)),
            Plain::Object(members) => members.retain(|name, member| {
                self.keeps(
                    member,
                    &format!("{path}{separator}{}", name.to_ascii_lowercase()),
                    '.',
                    named,
                )
            }),
            _ => return named,
        }
        true
    }
}

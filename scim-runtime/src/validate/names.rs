//! Values that must say whom they mean: unique names, and the elements of a list of references.
//!
//! Only a new value is refused, so that a resource which holds such a value stays writable.

use foldhash::HashSet;

use crate::codec::{Lossless, NAMES_NOBODY};
use crate::rules::Rules;
use crate::schema::Attribute;
use crate::value::{Object, Scalar, Value, View};

/// Why a request may not bring in this one value of `attribute`.
#[inline]
pub(super) fn fault(item: &View<'_>, attribute: &Attribute, rules: &Rules) -> Option<&'static str> {
    match item {
        View::Object(element) if attribute.must_name => {
            (element.get(attribute.value_index?).count() == 0).then_some(NAMES_NOBODY)
        }
        View::Scalar(Scalar::Text(text)) => {
            let is_name = attribute.required && rules.is_unique(attribute);
            if (is_name || attribute.must_name) && item.is_blank() {
                Some(if text.is_empty() { "must not be empty" } else { "must not be blank" })
            } else {
                (is_name && text.contains(char::is_control))
                    .then_some("must not hold a control character")
            }
        }
        _ => None,
    }
}

/// The first fault anywhere in `value`, which may omit a `value` unless its elements are `whole`.
pub(crate) fn first_fault(
    value: &Value,
    attribute: &'static Attribute,
    whole: bool,
    rules: &Rules,
) -> Option<(&'static Attribute, &'static str)> {
    value.items().iter().filter(|_| attribute.has_checks).find_map(|item| {
        let own = || fault(&item.view(), attribute, rules).map(|fault| (attribute, fault));
        let Value::Record(record) = item else { return own() };
        let mut parts = record.0.iter().zip(&attribute.subs);
        own()
            .filter(|_| whole)
            .or_else(|| parts.find_map(|(part, sub)| first_fault(part, sub, true, rules)))
    })
}

/// The faulty values of a stored resource, gathered when a request first sends one.
pub(super) struct Held<'a> {
    resource: &'a dyn Object,
    attributes: &'a [Attribute],
    faulty: Option<HashSet<(usize, String)>>,
}

impl<'a> Held<'a> {
    pub fn by(resource: &'a dyn Object, attributes: &'a [Attribute]) -> Self {
        Self { resource, attributes, faulty: None }
    }

    #[cold]
    pub fn contains(&mut self, item: View<'_>, attribute: &Attribute, rules: &Rules) -> bool {
        let faulty = self.faulty.get_or_insert_with(|| {
            let mut found = HashSet::default();
            gather(self.resource, self.attributes, rules, &mut found);
            found
        });
        !faulty.is_empty() && faulty.contains(&key(item, attribute))
    }
}

fn gather(
    object: &dyn Object,
    attributes: &[Attribute],
    rules: &Rules,
    found: &mut HashSet<(usize, String)>,
) {
    for attribute in attributes.iter().filter(|attribute| attribute.has_checks) {
        for item in object.get(attribute.index).items() {
            if let View::Object(inner) = item {
                gather(inner, &attribute.subs, rules, found);
            }
            if fault(&item, attribute, rules).is_some() {
                found.insert(key(item, attribute));
            }
        }
    }
}

fn key(item: View<'_>, attribute: &Attribute) -> (usize, String) {
    (attribute.id, serde_json::to_string(&Lossless(item, attribute)).unwrap_or_default())
}

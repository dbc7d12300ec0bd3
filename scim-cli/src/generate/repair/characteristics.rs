//! The characteristics that contradict each other, or that the derive has no key for.

use scim_runtime::schema::{AttributeType, Mutability, Returned};

use crate::schema::{Attribute, Keyword, Uniqueness};
use crate::warning::Reporter;

pub fn repair(attribute: &mut Attribute, parent: Option<&Attribute>, report: &mut Reporter<'_>) {
    let Attribute { kind, mutability, returned, uniqueness, .. } = attribute;
    if parent.is_some_and(Attribute::is_read_only) {
        set(mutability, Mutability::ReadOnly, "its parent is read-only", report);
    }
    if parent.is_some_and(Attribute::is_secret) {
        set(returned, Returned::Never, "its parent is never returned", report);
    }
    if *mutability == Mutability::WriteOnly {
        set(returned, Returned::Never, "it is write-only", report);
    }
    if matches!(kind, AttributeType::Complex | AttributeType::Boolean) {
        set(uniqueness, Uniqueness::None, &format!("it is {}", kind.word()), report);
    } else if *uniqueness == Uniqueness::Global {
        set(uniqueness, Uniqueness::Server, "a service knows only its own values", report);
    }
    match attribute.is_text() {
        true => repair_reference(attribute, report),
        false => drop_what_needs_text(attribute, report),
    }
    let is_exact = attribute.kind == AttributeType::Binary || attribute.resource_type.is_some();
    if is_exact && !std::mem::replace(&mut attribute.case_exact, true) {
        report.warn("caseExact becomes true, as for all binary data and ids");
    }
}

fn set<K: Keyword>(value: &mut K, wanted: K, reason: &str, report: &mut Reporter<'_>) {
    if *value != wanted {
        let (key, given, word) = (K::KEY, value.word(), wanted.word());
        report.warn(format!("{key} {given:?} becomes {word:?}, since {reason}"));
        *value = wanted;
    }
}

fn repair_reference(attribute: &mut Attribute, report: &mut Reporter<'_>) {
    if attribute.resource_type.is_some() && attribute.reference_types != ["resource"] {
        report.warn("referenceTypes becomes [\"resource\"], since it has a resourceType");
        attribute.reference_types = vec!["resource".into()];
    }
    if !attribute.reference_types.is_empty() {
        set(&mut attribute.kind, AttributeType::Reference, "it has referenceTypes", report);
    }
}

fn drop_what_needs_text(attribute: &mut Attribute, report: &mut Reporter<'_>) {
    let given = [
        ("canonicalValues", !std::mem::take(&mut attribute.canonical_values).is_empty()),
        ("referenceTypes", !std::mem::take(&mut attribute.reference_types).is_empty()),
        ("resourceType", attribute.resource_type.take().is_some()),
    ];
    for (key, _) in given.into_iter().filter(|(_, was_there)| *was_there) {
        report.warn(format!("{key} does not apply to {}; it is left out", attribute.kind.word()));
    }
}

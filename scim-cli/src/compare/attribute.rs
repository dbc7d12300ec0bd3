//! A change breaks a client if a request that was accepted can be refused or mean something else,
//! or if a reply lacks a value or holds it in another shape.

use std::collections::{BTreeSet, HashMap};

use scim_runtime::schema::{AttributeType, Mutability, Returned};

use super::difference::{Difference, Findings};
use crate::place::Place;
use crate::schema::{Attribute, Constraint, Keyword, Limit, is_multiple, same_words};

/// The differences between the attributes of a schema at `place`.
pub fn changes(place: &Place, old: &[Attribute], new: &[Attribute]) -> Vec<Difference> {
    let mut all = Vec::new();
    compare(old, new, &mut Findings::new(place.clone(), &mut all));
    all
}

pub fn compare(old: &[Attribute], new: &[Attribute], found: &mut Findings<'_>) {
    let key = |attribute: &Attribute| attribute.name.to_ascii_lowercase();
    let mut unmatched: HashMap<_, _> = new.iter().map(|after| (key(after), after)).collect();
    for before in old {
        let found = &mut found.attribute(&before.name);
        match unmatched.remove(&key(before)) {
            Some(after) => characteristics(before, after, found),
            None => found.add("removed", true),
        }
    }
    for added in new.iter().filter(|after| unmatched.contains_key(&key(after))) {
        let message = if added.required { "added, and required" } else { "added" };
        found.attribute(&added.name).add(message, must_be_sent(added));
    }
}

fn characteristics(old: &Attribute, new: &Attribute, found: &mut Findings<'_>) {
    let newly_needed = must_be_sent(new) && !must_be_sent(old);
    // What a client never writes can be restricted without its noticing.
    let written = !old.is_read_only();
    let widened = (old.kind, new.kind) == (AttributeType::Reference, AttributeType::String);
    keyword(old.kind, new.kind, !widened, found);
    found.change("multiValued", old.multi_valued, new.multi_valued, true);
    found.change("required", old.required, new.required, newly_needed);
    if old.is_text() == new.is_text() {
        found.change("caseExact", old.case_exact, new.case_exact, true);
    }
    let loses = abilities(old.mutability) & !abilities(new.mutability) != 0;
    keyword(old.mutability, new.mutability, loses || newly_needed && !written, found);
    keyword(old.returned, new.returned, presence(new.returned) < presence(old.returned), found);
    keyword(old.uniqueness, new.uniqueness, written && new.uniqueness > old.uniqueness, found);
    choices("canonicalValues", &old.canonical_values, &new.canonical_values, written, found);
    choices("referenceTypes", &old.reference_types, &new.reference_types, written, found);
    let (target, new_target) = (old.resource_type.as_ref(), new.resource_type.as_ref());
    found.optional("resourceType", target, new_target, new_target.is_some());
    found.optional("defaultValue", old.default.as_ref(), new.default.as_ref(), newly_needed);
    for constraint in Constraint::ALL {
        let (before, after) = (old.constraints.get(&constraint), new.constraints.get(&constraint));
        let breaks = written && is_tighter(constraint, before, after);
        found.optional(constraint.keyword(), before, after, breaks);
    }
    if !same_words(&old.description, &new.description) {
        found.add("description changed", false);
    }
    if old.is_complex() && new.is_complex() {
        compare(&old.subs, &new.subs, found);
    }
}

fn keyword<K: Keyword>(old: K, new: K, breaking: bool, found: &mut Findings<'_>) {
    found.change(K::KEY, old.word(), new.word(), breaking);
}

fn must_be_sent(attribute: &Attribute) -> bool {
    attribute.required && !attribute.is_read_only() && attribute.default.is_none()
}

/// What a client can do, as a set of bits.
fn abilities(mutability: Mutability) -> u8 {
    const READ: u8 = 1;
    const SET: u8 = 2;
    const CHANGE: u8 = 4;
    match mutability {
        Mutability::ReadOnly => READ,
        Mutability::Immutable => READ | SET,
        Mutability::WriteOnly => SET | CHANGE,
        _ => READ | SET | CHANGE,
    }
}

/// Higher if more replies hold the attribute.
fn presence(returned: Returned) -> u8 {
    match returned {
        Returned::Never => 0,
        Returned::Request => 1,
        Returned::Always => 3,
        _ => 2,
    }
}

/// A list of what is allowed. An empty one allows everything.
fn choices(key: &str, old: &[String], new: &[String], written: bool, found: &mut Findings<'_>) {
    let (old, new) = (BTreeSet::from_iter(old), BTreeSet::from_iter(new));
    for (from, to, verb, narrows) in
        [(&old, &new, "lost", !new.is_empty()), (&new, &old, "gained", old.is_empty())]
    {
        let values: Vec<_> = from.difference(to).map(|value| format!("{value:?}")).collect();
        if !values.is_empty() {
            found.add(format!("{key} {verb} {}", values.join(", ")), written && narrows);
        }
    }
}

fn is_tighter(constraint: Constraint, old: Option<&Limit>, new: Option<&Limit>) -> bool {
    match (constraint, old, new) {
        (_, _, None) => false,
        (Constraint::MinLength | Constraint::MinItems, None, Some(new)) => {
            *new != Limit::Number(0.into())
        }
        (_, None, Some(_)) | (Constraint::Pattern, ..) => true,
        (Constraint::MultipleOf, Some(Limit::Number(old)), Some(Limit::Number(new))) => {
            !is_multiple(old, new)
        }
        (_, Some(old), Some(new)) => !constraint.admits(new, old),
    }
}

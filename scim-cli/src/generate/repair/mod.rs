//! Changes a schema, as little as it can, into one that the derive accepts and publishes as it is.

mod characteristics;
mod constraints;
mod default;

use std::fmt::Write;
use std::sync::LazyLock;

use regex::Regex;

use super::comment;
use crate::schema::{Attribute, same_words};
use crate::warning::Reporter;

/// The id as a URN or URL that the derive accepts. Different ids stay different.
pub fn id(id: &str, report: &mut Reporter<'_>) -> String {
    const FORM: &str =
        r"^((?i-u:urn):[A-Za-z0-9-]+:|https?://)[A-Za-z0-9:._/~%+=@$-]*[A-Za-z0-9_/~%+=@$-]$";
    static USABLE: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(FORM).ok());
    if USABLE.as_ref().is_some_and(|usable| usable.is_match(id)) {
        return id.to_owned();
    }
    let mut urn = String::from("urn:scim:schemas:");
    for byte in id.bytes() {
        let _ = match byte.is_ascii_alphanumeric() || b"-_".contains(&byte) {
            true => urn.write_char(byte.into()),
            false => write!(urn, "%{byte:02X}"),
        };
    }
    report.warn(format!("the id is not a URN or URL that a path can hold; it becomes {urn}"));
    urn
}

pub fn description(description: &str, report: &mut Reporter<'_>) -> String {
    let harmless = comment::harmless(description);
    if !same_words(description, &harmless) {
        report
            .warn("the description has markup or control characters; they are escaped or left out");
    }
    harmless
}

/// The attributes of a schema, or with a `parent` its sub-attributes.
pub fn attributes(
    given: Vec<Attribute>,
    parent: Option<&Attribute>,
    report: &mut Reporter<'_>,
) -> Vec<Attribute> {
    let repair = |mut attribute: Attribute| {
        let report = &mut report.attribute(&attribute.name);
        if let Some(fault) = fault(&attribute, parent) {
            report.warn(format!("{fault}; it is left out"));
            return None;
        }
        attribute.description = description(&attribute.description, report);
        characteristics::repair(&mut attribute, parent, report);
        constraints::repair(&mut attribute, report);
        let subs = std::mem::take(&mut attribute.subs);
        attribute.subs = attributes(subs, Some(&attribute), report);
        if attribute.is_complex() && attribute.subs.is_empty() {
            report.warn("is complex and has no sub-attributes, so its struct holds nothing");
        }
        default::repair(&mut attribute, report);
        Some(attribute)
    };
    given.into_iter().filter_map(repair).collect()
}

/// Under another name it would be another attribute, which no peer knows.
fn fault(attribute: &Attribute, parent: Option<&Attribute>) -> Option<&'static str> {
    let name = attribute.name.as_str();
    let is_legal = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "$-_".contains(c));
    if !is_legal && name != "$ref" {
        return Some("this is not an attribute name (RFC 7643 section 2.1)");
    }
    (parent.is_some() && attribute.is_complex())
        .then_some("a complex attribute cannot hold another (RFC 7643 section 2.3.8)")
}

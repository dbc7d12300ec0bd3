//! Reading the names and the values of an undeclared extension from a request.

use std::collections::HashSet;

use serde_json::Value as Plain;

use crate::error::{Error, Quoted, Result};
use crate::json::Json;
use crate::limits::Limits;

/// SCIM needs four levels. With a bound this low, what is stored can always be read again.
const DEEPEST: usize = 12;

/// A value as plain JSON. Its bytes are added to those that the request has `spent`.
pub(crate) fn plain(json: &Json<'_>, spent: &mut usize, limits: &Limits) -> Result<Plain> {
    *spent += serde_json::to_vec(json).map_err(Error::internal)?.len();
    limits.check_other_extensions(*spent)?;
    check(json, 0)?;
    serde_json::to_value(json).map_err(Error::internal)
}

fn check(json: &Json<'_>, depth: usize) -> Result<()> {
    if depth > DEEPEST {
        let detail = format!("an extension is nested deeper than the limit of {DEEPEST}");
        return Err(Error::syntax(detail));
    }
    let mut seen = HashSet::new();
    match json {
        Json::Array(items) => items.iter().try_for_each(|item| check(item, depth + 1)),
        Json::Object(members) => members.iter().try_for_each(|(key, member)| {
            if !seen.insert(key.to_ascii_lowercase()) {
                return Err(Error::syntax(format!("{} appears twice", Quoted(key))));
            }
            check(member, depth + 1)
        }),
        _ => Ok(()),
    }
}

/// The URN and the attribute in `text`, unless it can only be a URN: one that ends in a version, or
/// in the name of the resource type.
pub(crate) fn split_name<'t>(text: &'t str, type_name: &str) -> Option<(&'t str, &'t str)> {
    text.rsplit_once(':').filter(|(urn, name)| {
        urn.contains(':')
            && name.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$')
            && !name.eq_ignore_ascii_case(type_name)
    })
}

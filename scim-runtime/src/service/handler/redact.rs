//! A request's body without its secrets.
//!
//! It goes by names wherever they stand, not by paths that resolve: the body may have been refused
//! for its shape, and then it holds a secret all the same.

use serde_json::Value;

use crate::codec::Body;
use crate::json::{Json, body_text};
use crate::limits::Limits;
use crate::schema::{Attribute, Descriptor};

const REDACTED: &str = "<redacted>";

/// How deep JSON text inside JSON text is looked into.
const EMBEDDINGS: usize = 3;

pub(super) fn redact(
    body: Body<'_>,
    types: &[&'static Descriptor],
    limits: &Limits,
) -> Option<Value> {
    let mut redactor = Redactor { names: vec!["password".into()], limits };
    types.iter().flat_map(|descriptor| descriptor.attributes()).for_each(|a| redactor.learn(a));
    let whole = |json: &Json<'_>| {
        let is_plain_text =
            json.as_str().is_some_and(|text| Json::embedded(text, limits).is_none());
        (!is_plain_text && !matches!(json, Json::Null)).then(|| redactor.value(json, EMBEDDINGS))
    };
    match body {
        Body::Parsed(json) => whole(json),
        Body::Bytes(bytes) => whole(&Json::parse(&body_text(bytes, limits).ok()?, limits).ok()?),
    }
}

struct Redactor<'a> {
    /// Of the secrets, in lower case.
    names: Vec<String>,
    limits: &'a Limits,
}

impl Redactor<'_> {
    fn learn(&mut self, attribute: &Attribute) {
        // A plain value may stand for a complex one's `value`.
        let is_secret =
            attribute.is_secret() || attribute.value_sub().is_some_and(Attribute::is_secret);
        if is_secret {
            self.names.push(attribute.name.to_ascii_lowercase());
        }
        if !is_secret || attribute.extension {
            attribute.subs.iter().for_each(|sub| self.learn(sub));
        }
    }

    fn names_secret(&self, text: &str) -> bool {
        self.names_secret_before(text, |_| true)
    }

    /// As in `pin=1234`, or in JSON text with something in front.
    fn assigns_secret(&self, text: &str) -> bool {
        let is_padding = |c: char| c.is_whitespace() || "\"'\\".contains(c);
        self.names_secret_before(text, |rest| {
            rest.trim_start_matches(is_padding).starts_with(['=', ':'])
        })
    }

    fn names_secret_before(&self, text: &str, fits: impl Fn(&str) -> bool) -> bool {
        let text = text.to_ascii_lowercase();
        let is_letter = |c: char| c.is_ascii_alphabetic();
        self.names.iter().flat_map(|name| text.match_indices(name)).any(|(start, name)| {
            let rest = &text[start + name.len()..];
            !text[..start].ends_with(is_letter) && !rest.starts_with(is_letter) && fits(rest)
        })
    }

    fn value(&self, json: &Json<'_>, embeddings: usize) -> Value {
        match json {
            Json::Object(members) => {
                let is = |key: &str, name| key.eq_ignore_ascii_case(name);
                let targets_secret = members.iter().any(|(key, path)| {
                    is(key, "path")
                        && path
                            .items()
                            .iter()
                            .filter_map(Json::as_str)
                            .any(|path| self.names_secret(path))
                });
                let member = |key: &str, value: &Json<'_>| match value {
                    Json::Null => Value::Null,
                    _ if self.names_secret(key) => REDACTED.into(),
                    Json::Text(text) if is(key, "path") || is(key, "filter") => {
                        self.path(text).into()
                    }
                    _ if is(key, "filter") || (targets_secret && !is(key, "op")) => REDACTED.into(),
                    _ => self.value(value, embeddings),
                };
                members.iter().map(|(key, value)| (self.path(key), member(key, value))).collect()
            }
            Json::Array(items) => items.iter().map(|item| self.value(item, embeddings)).collect(),
            Json::Text(text)
                if text.trim_start().starts_with(['{', '[', '"']) && text.contains('{') =>
            {
                match Json::parse(text, self.limits).ok().zip(embeddings.checked_sub(1)) {
                    Some((inner, left)) => self.value(&inner, left).to_string().into(),
                    None => REDACTED.into(),
                }
            }
            Json::Text(text) if self.assigns_secret(text) => REDACTED.into(),
            simple => serde_json::to_value(simple).unwrap_or_default(),
        }
    }

    /// A path or a filter, up to where it could compare a secret with its value.
    fn path(&self, text: &str) -> String {
        let end = text.find(|c: char| !c.is_ascii_alphanumeric() && !":./-_$".contains(c));
        match end.filter(|_| self.names_secret(text)) {
            Some(end) => format!("{} {REDACTED}", &text[..end]),
            None => text.to_owned(),
        }
    }
}

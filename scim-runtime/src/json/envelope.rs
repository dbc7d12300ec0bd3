//! Reading the members of a protocol message.

use std::borrow::Cow;

use super::Json;
use crate::error::{Error, Result};

/// One member of a message, which may be missing.
pub(crate) struct Envelope<'a> {
    name: &'static str,
    pub json: Option<Json<'a>>,
}

impl<'a> Envelope<'a> {
    pub fn new(name: &'static str, json: Option<Json<'a>>) -> Self {
        Self { name, json }
    }

    /// Picks the members with these names, in any case, out of an object. Others are ignored.
    pub fn open<const N: usize>(json: Json<'a>, names: [&'static str; N]) -> Result<[Self; N]> {
        let Json::Object(members) = json else {
            return Err(Error::syntax("expected a JSON object"));
        };
        let mut found = names.map(|name| Self { name, json: None });
        for (key, value) in members {
            if let Some(member) =
                found.iter_mut().find(|member| member.name.eq_ignore_ascii_case(&key))
                && member.json.replace(value).is_some()
            {
                return Err(Error::syntax(format!("{} appears twice", member.name)));
            }
        }
        Ok(found)
    }

    pub fn expected(&self, what: &str) -> Error {
        Error::syntax(format!("{}: expected {what}", self.name))
    }

    /// The value, with `null` counted as missing and a lenient array of one unwrapped.
    fn single(&mut self, lenient: bool) -> Option<Json<'a>> {
        match self.json.take()? {
            Json::Null => None,
            Json::Array(mut items) if lenient && items.len() == 1 => items.pop(),
            json => Some(json),
        }
    }

    pub fn text(mut self, lenient: bool) -> Result<Option<Cow<'a, str>>> {
        match self.single(lenient) {
            None => Ok(None),
            Some(Json::Text(text)) => Ok(Some(text)),
            Some(Json::Number(number)) if lenient => Ok(Some(number.to_string().into())),
            Some(_) => Err(self.expected("a string")),
        }
    }

    pub fn integer(mut self, lenient: bool) -> Result<Option<i128>> {
        let number = match self.single(lenient) {
            None => return Ok(None),
            Some(Json::Number(number)) => {
                let whole = number.as_f64().filter(|number| lenient && number.fract() == 0.0);
                number.as_i128().or(whole.map(|number| number as i128))
            }
            Some(Json::Text(text)) if lenient => text.trim().parse().ok(),
            Some(_) => None,
        };
        number.map(Some).ok_or_else(|| self.expected("an integer"))
    }

    pub fn boolean(mut self, lenient: bool) -> Result<Option<bool>> {
        let flag = match self.single(lenient) {
            None => return Ok(None),
            Some(Json::Boolean(flag)) => Some(flag),
            Some(Json::Text(text)) if lenient => text.trim().to_ascii_lowercase().parse().ok(),
            Some(_) => None,
        };
        flag.map(Some).ok_or_else(|| self.expected("true or false"))
    }

    pub fn array(mut self, lenient: bool) -> Result<Vec<Json<'a>>> {
        match self.single(false) {
            None => Ok(Vec::new()),
            Some(Json::Array(items)) => Ok(items),
            Some(single) if lenient => Ok(vec![single]),
            Some(_) => Err(self.expected("an array")),
        }
    }

    /// Checks an `Operations` member, which with `may_be_empty` can have none. Without the member
    /// the body is some other message, and "no change" would hide that it was lost.
    pub fn some_operations<T>(member: Option<Vec<T>>, may_be_empty: bool) -> Result<Vec<T>> {
        member
            .filter(|operations| may_be_empty || !operations.is_empty())
            .ok_or_else(|| Error::syntax("Operations: expected at least one operation"))
    }

    /// Checks that this `schemas` member names the message `urn`.
    pub fn declares(self, urn: &str, lenient: bool) -> Result<()> {
        let names_it =
            |item: &Json<'_>| item.as_str().is_some_and(|text| text.eq_ignore_ascii_case(urn));
        if lenient || matches!(&self.json, Some(Json::Array(items)) if items.iter().any(names_it)) {
            return Ok(());
        }
        Err(self.expected(&format!("[\"{urn}\"]")))
    }
}

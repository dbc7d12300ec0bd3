//! The members of a JSON object, taken one by one, so that what is left over can be reported.

use serde_json::{Map, Value};

use super::value::{self, shown};
use crate::schema::Keyword;
use crate::warning::Reporter;

/// Keys match in any case, and `null` counts as absent.
pub struct Members(Map<String, Value>);

impl Members {
    pub fn new(mut members: Map<String, Value>) -> Self {
        members.retain(|_, value| !value.is_null());
        Self(members)
    }

    fn spelling(&self, key: &str) -> Option<&String> {
        let exact = self.0.get_key_value(key).map(|(key, _)| key);
        exact.or_else(|| self.0.keys().find(|other| other.eq_ignore_ascii_case(key)))
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(self.spelling(key)?)
    }

    pub fn has(&self, key: &str) -> bool {
        self.spelling(key).is_some()
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        self.0.remove(&self.spelling(key)?.clone())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes a member through `read`, and reports one that is not what was `expected`.
    pub fn read<T>(
        &mut self,
        key: &str,
        expected: &str,
        report: &mut Reporter<'_>,
        read: impl FnOnce(&Value) -> Option<T>,
    ) -> Option<T> {
        let given = self.take(key)?;
        let value = read(&given);
        if value.is_none() {
            report.warn(format!("{key} {} is not {expected}; it is left out", shown(&given)));
        }
        value
    }

    pub fn text(&mut self, key: &str, report: &mut Reporter<'_>) -> Option<String> {
        self.read(key, "a string", report, |given| given.as_str().map(str::to_owned))
    }

    /// A string that is not blank, trimmed.
    pub fn identifier(&mut self, key: &str) -> Option<String> {
        let given = self.take(key)?;
        given.as_str().map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)
    }

    pub fn flag(&mut self, key: &str, report: &mut Reporter<'_>) -> Option<bool> {
        let quoted = self.get(key).filter(|given| given.is_string()).map(shown);
        let flag = self.read(key, "true or false", report, value::flag)?;
        if let Some(quoted) = quoted {
            report.warn(format!("{key} {quoted} is read as {flag}"));
        }
        Some(flag)
    }

    pub fn keyword<K: Keyword>(&mut self, report: &mut Reporter<'_>) -> Option<K> {
        let given = self.take(K::KEY)?;
        let known = given.as_str().and_then(K::from_word);
        let value = known.unwrap_or(K::DEFAULT);
        if given != value.word() {
            let unknown = if known.is_some() { "" } else { " is unknown, and" };
            let (key, given, word) = (K::KEY, shown(&given), value.word());
            report.warn(format!("{key} {given}{unknown} is read as {word:?}"));
        }
        Some(value)
    }

    /// A single value counts as a list of one.
    pub fn list(&mut self, key: &str) -> Vec<Value> {
        match self.take(key) {
            Some(Value::Array(entries)) => entries,
            single => single.into_iter().collect(),
        }
    }

    pub fn texts(&mut self, key: &str, report: &mut Reporter<'_>) -> Vec<String> {
        let read = |entry: Value| {
            let text = value::text(&entry);
            if text.is_none() {
                report.warn(format!("{} in {key} is not a string; it is left out", shown(&entry)));
            }
            text
        };
        self.list(key).into_iter().filter_map(read).collect()
    }

    /// The first few keys, for a message.
    pub fn keys(&self) -> String {
        const MOST: usize = 8;
        let keys: Vec<_> =
            self.0.keys().take(MOST).map(|key| shown(&key.as_str().into())).collect();
        match self.0.len() {
            0 => "no members".into(),
            1..=MOST => keys.join(", "),
            all => format!("{} and {} more", keys.join(", "), all - MOST),
        }
    }

    pub fn finish(self, report: &mut Reporter<'_>) {
        if !self.is_empty() {
            report.warn(format!("unknown keys are left out: {}", self.keys()));
        }
    }
}

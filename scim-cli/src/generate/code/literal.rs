//! Values as Rust literals.

use scim_runtime::schema::AttributeType;
use serde_json::Value;

use crate::schema::Limit;

/// A string literal; a raw one if that saves escapes, as it does in a pattern.
pub fn text(text: &str) -> String {
    let can_be_raw = text.chars().all(|c| c == ' ' || c.is_ascii_graphic() && c != '"');
    if can_be_raw && text.contains('\\') { format!("r\"{text}\"") } else { format!("{text:?}") }
}

/// On one line if it is short, and else with a line for each item.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    let items = Vec::from_iter(items);
    match items.join(", ") {
        line if line.len() <= 70 => format!("[{line}]"),
        _ => format!("[\n    {},\n]", items.join(",\n").replace('\n', "\n    ")),
    }
}

pub fn limit(limit: &Limit) -> String {
    match limit {
        Limit::Number(number) => number.to_string(),
        Limit::Date(date) => text(&date.to_string()),
        Limit::Pattern(pattern) => text(pattern),
    }
}

/// One simple value.
pub fn simple(value: &Value, kind: AttributeType) -> String {
    match (value, value.as_f64()) {
        (Value::String(value), _) => text(value),
        (_, Some(number)) if kind == AttributeType::Decimal => format!("{number:?}"),
        _ => value.to_string(),
    }
}

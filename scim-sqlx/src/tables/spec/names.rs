//! The application's own names and constants as SQL. A client's text never comes here.

use scim_runtime::sql::Value;

/// Quoted, since `user` and `group` are reserved words.
pub fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A table's name, perhaps with its schema in front.
pub fn table_name(name: &str) -> String {
    name.split('.').map(identifier).collect::<Vec<_>>().join(".")
}

pub fn text_literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A literal takes the type of its column, be that an enum or a `uuid`; a bound value would not.
pub fn literal(value: &Value) -> String {
    match value {
        Value::Text(text) => text_literal(text),
        Value::Integer(number) => number.to_string(),
        Value::Real(number) => format!("{number:?}"),
        Value::Boolean(flag) => flag.to_string(),
        _ => "NULL".into(),
    }
}

//! The field for an attribute: its type, and the keys that the type does not already imply.

use heck::{ToLowerCamelCase, ToSnakeCase};
use scim_runtime::schema::{AttributeType, Mutability, Returned};
use serde_json::Value;

use super::literal;
use crate::schema::{Attribute, Keyword, Uniqueness};

pub struct Field {
    pub description: String,
    pub keys: Vec<String>,
    pub name: String,
    pub ty: String,
}

impl Field {
    pub fn new(name: &str, ty: &str, description: &str, keys: &[&str]) -> Self {
        let keys = keys.iter().map(|key| (*key).to_owned()).collect();
        Self { description: description.into(), keys, name: name.into(), ty: ty.into() }
    }

    /// `complex` is the name and the fields of the struct for a complex attribute.
    pub fn of(
        attribute: &Attribute,
        parent: Option<&Attribute>,
        name: String,
        complex: Option<(&str, &[Field])>,
    ) -> Self {
        let item = complex.map_or_else(|| simple_type(attribute), |(name, _)| name);
        let ty = match attribute.multi_valued {
            true => format!("Vec<{item}>"),
            false if is_always_there(attribute) => item.to_owned(),
            false => format!("Option<{item}>"),
        };
        let mut keys = Vec::new();
        if name.to_lower_camel_case() != attribute.name {
            keys.push(format!("rename = {}", literal::text(&attribute.name)));
        }
        keys.extend(characteristics(attribute, parent));
        keys.extend(attribute.default.iter().map(|value| default(value, attribute, complex)));
        keys.extend(attribute.constraints.iter().map(|(constraint, limit)| {
            format!("{} = {}", constraint.keyword().to_snake_case(), literal::limit(limit))
        }));
        Self { description: attribute.description.clone(), keys, name, ty }
    }

    /// Whether its type is known to implement `Default`.
    pub fn has_default(&self) -> bool {
        const PLAIN: &[&str] = &["String", "bool", "i64", "u64", "f64", "Binary"];
        self.ty.ends_with('>')
            || self.ty.starts_with("model::")
            || PLAIN.contains(&self.ty.as_str())
    }
}

/// Whether both requests and replies hold it, so that it needs no `Option`.
fn is_always_there(attribute: &Attribute) -> bool {
    attribute.required
        && !attribute.multi_valued
        && !attribute.is_read_only()
        && matches!(attribute.returned, Returned::Default | Returned::Always)
}

fn simple_type(attribute: &Attribute) -> &'static str {
    match attribute.kind {
        AttributeType::Boolean => "bool",
        AttributeType::Integer if attribute.is_unsigned() => "u64",
        AttributeType::Integer => "i64",
        AttributeType::Decimal => "f64",
        AttributeType::DateTime => "DateTime",
        AttributeType::Binary => "Binary",
        _ if is_password(attribute) => "Password",
        _ => "String",
    }
}

/// The stores keep only a hash of a `Password`, which would destroy any other write-only secret.
fn is_password(attribute: &Attribute) -> bool {
    attribute.is_named("password")
        && attribute.kind == AttributeType::String
        && attribute.mutability == Mutability::WriteOnly
        && attribute.uniqueness == Uniqueness::None
        && attribute.canonical_values.is_empty()
        && attribute.default.is_none()
}

fn characteristics(attribute: &Attribute, parent: Option<&Attribute>) -> Vec<String> {
    let Attribute { mutability, returned, canonical_values, resource_type, .. } = attribute;
    let texts = |texts: &[String]| literal::list(texts.iter().map(|text| literal::text(text)));
    let implies_mutability = parent.is_some_and(Attribute::is_read_only) || is_password(attribute);
    let implies_returned =
        parent.is_some_and(Attribute::is_secret) || *mutability == Mutability::WriteOnly;
    let is_reference = attribute.kind == AttributeType::Reference;
    let keys = [
        (attribute.required && !is_always_there(attribute)).then(|| "required".into()),
        (*mutability != Keyword::DEFAULT && !implies_mutability)
            .then(|| mutability.word().to_snake_case()),
        (*returned != Keyword::DEFAULT && !implies_returned)
            .then(|| format!("returned = {:?}", returned.word())),
        (attribute.uniqueness != Uniqueness::None).then(|| "unique".into()),
        (attribute.case_exact && attribute.is_text() && resource_type.is_none())
            .then(|| "case_exact".into()),
        (!canonical_values.is_empty())
            .then(|| format!("canonical_values = {}", texts(canonical_values))),
        is_reference.then(|| match resource_type {
            Some(target) => format!("resource_ref = {}", literal::text(target)),
            None => format!("reference_types = {}", texts(&attribute.reference_types)),
        }),
    ];
    keys.into_iter().flatten().collect()
}

fn default(value: &Value, attribute: &Attribute, complex: Option<(&str, &[Field])>) -> String {
    let one = |item: &Value| match complex {
        Some((name, fields)) => {
            let members = fields.iter().zip(&attribute.subs).map(|(field, sub)| {
                format!("{}: {}", field.name, expression(item.get(&sub.name), sub))
            });
            format!("{name} {{ {} }}", Vec::from_iter(members).join(", "))
        }
        None => literal::simple(item, attribute.kind),
    };
    let list = value.as_array().map(|items| literal::list(items.iter().map(one)));
    format!("default = {}", list.unwrap_or_else(|| one(value)))
}

/// An expression of the type of a sub-attribute's field.
fn expression(value: Option<&Value>, sub: &Attribute) -> String {
    let one = |item: &Value| {
        let conversion = match sub.kind {
            _ if sub.is_text() => ".to_owned()",
            AttributeType::DateTime => ".parse().expect(\"a date\")",
            AttributeType::Binary => ".parse().expect(\"base64\")",
            _ => "",
        };
        literal::simple(item, sub.kind) + conversion
    };
    match value {
        None if sub.multi_valued => "Vec::new()".into(),
        None => "None".into(),
        Some(Value::Array(items)) => format!("vec!{}", literal::list(items.iter().map(one))),
        Some(item) if is_always_there(sub) => one(item),
        Some(item) => format!("Some({})", one(item)),
    }
}

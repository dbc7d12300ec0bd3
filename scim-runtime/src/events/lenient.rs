//! Reading the JSON of a resource that another version of its struct wrote, less its secrets.

use std::sync::LazyLock;

use crate::codec::{Body, Decoder, Purpose, Reading};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::rules::Rules;
use crate::schema::{Attribute, AttributeType, Descriptor, Mutability};
use crate::value::{DateTime, Record, Scalar, Value};

/// A value that does not fit is unassigned. It fails only where a field then has nothing to hold.
pub(super) fn read(json: &serde_json::Value, descriptor: &'static Descriptor) -> Result<Record> {
    // Coercions carry a value over to a field that has become a list or a number.
    static RULES: LazyLock<Rules> = LazyLock::new(|| {
        let limits = Limits::default().with_body_bytes(usize::MAX).with_json_values(usize::MAX);
        Rules::rfc().with_coercions(true).with_limits(limits)
    });
    let mut misfits = RULES.no_violations();
    let mut record = Decoder::new(Reading::new(&RULES), Purpose::Lossless, &mut misfits)
        .resource(Body::Bytes(json.to_string().as_bytes()), descriptor)?;
    complete(&mut record, descriptor.attributes()).map(|()| record)
}

fn complete(record: &mut Record, attributes: &[Attribute]) -> Result<()> {
    for (value, attribute) in record.0.iter_mut().zip(attributes) {
        if !attribute.optional && matches!(value, Value::Absent | Value::Null) {
            *value = stand_in(attribute).ok_or_else(|| {
                Error::value(format!("the event has no value that fits {}", attribute.full_name))
            })?;
        }
        if let Value::List(items) = value {
            items.retain(|item| !item.is_empty());
        }
        for item in value.items_mut() {
            if let Value::Record(record) = item {
                complete(record, &attribute.subs)?;
            }
        }
    }
    Ok(())
}

/// Only a secret, which no event has, gets a blank: for anything else that would be a false fact.
fn stand_in(attribute: &Attribute) -> Option<Value> {
    let blank = match attribute.kind {
        _ if attribute.default.is_some() => return attribute.default.clone(),
        AttributeType::Complex => return Some(Value::Record(Record::blank(attribute.subs.len()))),
        _ if !is_withheld(attribute) => return None,
        AttributeType::Boolean => Scalar::Boolean(false),
        AttributeType::Integer => Scalar::Integer(0),
        AttributeType::Decimal => Scalar::Decimal(0.0),
        AttributeType::DateTime => Scalar::DateTime(DateTime::from_unix(0, 0)?),
        _ => Scalar::Text(attribute.variants.first().copied().unwrap_or_default().into()),
    };
    Some(Value::Scalar(blank))
}

/// Whether events are without the values of this attribute.
pub(crate) fn is_withheld(attribute: &Attribute) -> bool {
    attribute.is_secret() || attribute.password || attribute.mutability == Mutability::WriteOnly
}

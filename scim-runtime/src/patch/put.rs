//! PUT (RFC 7644 section 3.5.1): laying a body over the stored resource.

use super::{Applied, Identity, Seen};
use crate::error::{Error, Result, Violations};
use crate::rules::Rules;
use crate::schema::{Attribute, Descriptor, Mutability};
use crate::validate::{Completer, run_hooks};
use crate::value::{Fields, Record, Value, View};

/// Makes `resource` what `body` says, but for what a PUT keeps. The caller drops `resource` if
/// there are violations.
pub(crate) fn put(
    mut body: Record,
    resource: &mut dyn Fields,
    descriptor: &'static Descriptor,
    rules: &Rules,
    violations: &mut Violations,
) -> Result<Applied> {
    let attributes = descriptor.attributes();
    for (value, attribute) in body.0.iter_mut().zip(attributes) {
        carry(value, resource.get(attribute.index), attribute, violations)?;
    }
    let mut completer = Completer::new(rules, violations);
    completer.record(&mut body.0, attributes);
    if !completer.buildable {
        return Ok(Applied { changed: true, whole: false });
    }
    let changed = assign(body, resource, attributes);
    run_hooks(resource, descriptor, violations);
    Ok(Applied { changed, whole: true })
}

/// Whether an attribute survives being omitted.
fn is_kept(attribute: &Attribute) -> bool {
    attribute.mutability != Mutability::ReadWrite
}

/// Fills in what `value` omits and may not lose, and refuses a change to what is immutable.
fn carry(
    value: &mut Value,
    stored: View<'_>,
    attribute: &'static Attribute,
    violations: &Violations,
) -> Result<()> {
    if !stored.is_assigned(attribute) {
        return Ok(());
    }
    // A value of the wrong type has been reported, and is not also a change.
    if is_kept(attribute) && (value.is_absent() || violations.concern(&attribute.full_name)) {
        *value = Value::of(stored, attribute);
        return Ok(());
    }
    if attribute.subs.iter().any(|sub| sub.any(&is_kept)) {
        if attribute.multi_valued {
            carry_elements(value, &stored, attribute);
        } else {
            carry_parts(value, &stored, attribute, violations)?;
        }
    }
    if attribute.is_immutable() && !stored.same_as(&value.view(), attribute) {
        return Err(Error::mutability(format!("{} is immutable", attribute.full_name)));
    }
    Ok(())
}

fn carry_parts(
    value: &mut Value,
    stored: &View<'_>,
    attribute: &'static Attribute,
    violations: &Violations,
) -> Result<()> {
    let cleared = *value == Value::Null;
    // Read-only parts such as a manager's name describe the value, and go when it does.
    let describes_other = match attribute.value_sub() {
        Some(sub) if !is_kept(sub) => {
            !stored.get(sub.index).same_as(&value.view().get(sub.index), sub)
        }
        _ => false,
    };
    for (part, sub) in value.subs_mut(attribute).iter_mut().zip(&attribute.subs) {
        if cleared && !sub.is_read_only() {
            *part = Value::Null;
        }
        if !(describes_other && sub.is_read_only() && sub.optional) {
            carry(part, stored.get(sub.index), sub, violations)?;
        }
    }
    Ok(())
}

/// An element that is sent back keeps the parts that it omits. Any other is simply new.
fn carry_elements(value: &mut Value, stored: &View<'_>, attribute: &'static Attribute) {
    let seen = Seen::of(stored, Identity::visible(attribute));
    for item in value.items_mut() {
        let Some(position) = seen.find(stored, &item.view()) else { continue };
        for (part, sub) in item.subs_mut(attribute).iter_mut().zip(&attribute.subs) {
            if is_kept(sub) && part.is_absent() {
                *part = Value::of(stored.at(position).get(sub.index), sub);
            }
        }
    }
}

/// Writes only what differs, so that `skip` fields stay. Returns whether anything did.
fn assign(record: Record, fields: &mut dyn Fields, attributes: &[Attribute]) -> bool {
    let mut changed = false;
    for (value, attribute) in record.0.into_iter().zip(attributes) {
        if fields.get(attribute.index).same_as(&value.view(), attribute) {
            continue;
        }
        changed = true;
        let Some(slot) = fields.field_mut(attribute.index) else { continue };
        match (value, slot.struct_at_mut(0)) {
            (Value::Record(record), Some(inner)) => _ = assign(record, inner, &attribute.subs),
            (value, _) => slot.assign(value),
        }
    }
    changed
}

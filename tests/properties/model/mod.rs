//! PATCH and filters on plain JSON, as simply as they can be stated. It uses nothing of the runtime.

mod edit;
mod filter;

use serde_json::{Value, json};

use self::filter::same_part;
pub use self::filter::{holds, same_element};
use crate::operations::Operation;
use crate::shape::{ATTRIBUTES, Attr};

/// A refusal is its `scimType`.
pub type Outcome<T = ()> = Result<T, &'static str>;

#[derive(Debug, Clone, Copy)]
pub struct Switches {
    pub removal_needs_target: bool,
    pub creates: bool,
    pub replace_swaps: bool,
    pub add_appends: bool,
    pub coerces: bool,
}

const RFC: Switches = Switches {
    removal_needs_target: false,
    creates: false,
    replace_swaps: false,
    add_appends: false,
    coerces: false,
};

/// `interop`, `rfc` and `scim_sdk`.
pub const PRESETS: [Switches; 3] = [
    Switches { creates: true, coerces: true, ..RFC },
    RFC,
    Switches {
        removal_needs_target: true,
        replace_swaps: true,
        add_appends: true,
        coerces: true,
        ..RFC
    },
];

/// Any attribute as a list of its values.
pub fn values(json: &Value) -> Vec<Value> {
    match json {
        Value::Null => Vec::new(),
        Value::Array(items) => items.clone(),
        single => vec![single.clone()],
    }
}

pub fn get(object: &Value, attr: &Attr) -> Vec<Value> {
    values(&attr.extension.map_or(object, |urn| &object[urn])[attr.name])
}

/// Prunes what is empty.
pub fn put(object: &mut Value, attr: &Attr, mut items: Vec<Value>) {
    let set = |object: &mut Value, key: &str, value: Option<Value>| match value {
        Some(value) => object[key] = value,
        None => drop(object.as_object_mut().unwrap().remove(key)),
    };
    items.retain(|item| *item != json!({}));
    let value = if attr.many && !items.is_empty() { Some(items.into()) } else { items.pop() };
    let Some(urn) = attr.extension else { return set(object, attr.name, value) };
    let mut extension = object.get(urn).cloned().unwrap_or(json!({}));
    set(&mut extension, attr.name, value);
    set(object, urn, Some(extension).filter(|extension| *extension != json!({})));
}

fn fill_defaults<'a>(object: &mut Value, attrs: impl IntoIterator<Item = &'a Attr>) {
    for attr in attrs {
        if let Some(default) = attr.default.filter(|_| get(object, attr).is_empty()) {
            put(object, attr, vec![default.parse().unwrap()]);
        }
    }
}

/// Gives one value of `attr` its defaults, and checks that it has its required parts.
pub fn complete(attr: &Attr, item: &mut Value) -> Outcome {
    fill_defaults(item, attr.subs());
    let is_id = |sub: &Attr| sub.name == "value" && attr.many && attr.is_reference();
    let needed = |sub: &Attr| sub.required || is_id(sub);
    let missing = attr.subs().iter().any(|sub| needed(sub) && get(item, sub).is_empty());
    if missing { Err("invalidValue") } else { Ok(()) }
}

pub fn repeats_a_reference(resource: &Value) -> bool {
    ATTRIBUTES.iter().filter(|attr| attr.sub("$ref").is_some()).any(|attr| {
        let items = get(resource, attr);
        (0..items.len())
            .any(|at| items[..at].iter().any(|other| same_element(attr, &items[at], other)))
    })
}

pub fn apply(start: &Value, operations: &[Operation], switches: Switches) -> Outcome<Value> {
    let mut resource = start.clone();
    // What is wrong whatever the resource holds is found before anything runs.
    for operation in operations {
        if let Operation::Edit(edit) = operation {
            edit.check()?;
        }
    }
    for operation in operations {
        match operation {
            Operation::Edit(edit) => {
                let mut items = get(&resource, &edit.attr);
                let has_id = |items: &[Value]| items.iter().any(|item| item.get("value").is_some());
                let had_id = has_id(&items);
                edit.run(&mut items, switches)?;
                if edit.attr.is_reference() && !edit.attr.many && had_id && !has_id(&items) {
                    items.clear();
                }
                put(&mut resource, &edit.attr, items);
            }
            Operation::RemoveExtension(urn) => {
                if resource.as_object_mut().unwrap().remove(*urn).is_none()
                    && switches.removal_needs_target
                {
                    return Err("noTarget");
                }
            }
        }
    }
    drop_stale_uris(start, &mut resource, operations);
    finish(start, resource)
}

/// A single reference loses a `$ref` that was not sent with its new `value`.
fn drop_stale_uris(start: &Value, resource: &mut Value, operations: &[Operation]) {
    for attr in ATTRIBUTES.iter().filter(|attr| attr.is_reference() && !attr.many) {
        let sent = operations.iter().any(|operation| match operation {
            Operation::Edit(edit) => edit.attr == *attr && !edit.parts()["$ref"].is_null(),
            Operation::RemoveExtension(_) => false,
        });
        let (before, mut after) = (get(start, attr), get(resource, attr));
        if let ([before], [now]) = (&before[..], &mut after[..])
            && !(sent || same_part(&attr.subs()[0], before, now) || now["$ref"] == now["value"])
        {
            now.as_object_mut().unwrap().remove("$ref");
            put(resource, attr, after);
        }
    }
}

fn finish(start: &Value, mut resource: Value) -> Outcome<Value> {
    let mut valid = Ok(());
    for attr in ATTRIBUTES {
        let has_parent = attr.extension.is_none_or(|urn| resource.get(urn).is_some());
        fill_defaults(&mut resource, has_parent.then_some(attr));
        let (before, mut after) = (get(start, attr), get(&resource, attr));
        after.iter_mut().for_each(|item| valid = valid.and(complete(attr, item)));
        let lost = attr.required && has_parent && after.is_empty();
        let part =
            |items: &[Value], sub| items.first().map_or_else(Vec::new, |item| get(item, sub));
        let altered = |before: &[Value], after: &[Value]| !before.is_empty() && before != after;
        let mut fixed_parts = attr.subs().iter().filter(|sub| sub.immutable && !attr.many);
        if ((attr.immutable || lost) && altered(&before, &after))
            || fixed_parts.any(|sub| altered(&part(&before, sub), &part(&after, sub)))
        {
            return Err("mutability");
        }
        valid = valid.and(if lost { Err("invalidValue") } else { Ok(()) });
        put(&mut resource, attr, after);
    }
    valid.map(|()| resource)
}

//! Matching the keys of an object to attributes.

use std::collections::HashSet;
use std::fmt;

use serde::de::{self, MapAccess, Visitor};

use super::seed::Seed;
use super::skip::Skip;
use super::{Decoder, Purpose};
use crate::error::{Error, Quoted, Result};
use crate::json::{Fill, Json, Key, Reader};
use crate::rules::Builtin;
use crate::schema::{Attribute, AttributePath, Descriptor};
use crate::value::{Record, Value};

/// Whose attributes an object's keys name.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Root(&'static Descriptor),
    Attribute(&'static Attribute),
}

impl From<&'static Attribute> for Owner {
    fn from(attribute: &'static Attribute) -> Self {
        Self::Attribute(attribute)
    }
}

/// Reads the object at the top of a document.
pub(super) struct Root<'d, 'a> {
    pub decoder: &'d mut Decoder<'a>,
    pub descriptor: &'static Descriptor,
}

impl<'de> Visitor<'de> for Root<'_, '_> {
    type Value = Record;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, input: A) -> Result<Record, A::Error> {
        read_members(self.decoder, Owner::Root(self.descriptor), input)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Record, E> {
        use serde::Deserializer;
        let limits = self.decoder.reading.rules.limits();
        match self
            .decoder
            .repairs(Builtin::JsonText)
            .then(|| Json::embedded(text, limits))
            .flatten()
        {
            Some(json) => json.deserialize_any(self).map_err(E::custom),
            // serde's own message would quote the text, secrets and all.
            None => {
                Err(self.decoder.refuse(Error::syntax("expected a JSON object, found a string")))
            }
        }
    }
}

pub(super) fn read_members<'de, A: MapAccess<'de>>(
    decoder: &mut Decoder<'_>,
    owner: Owner,
    mut input: A,
) -> Result<Record, A::Error> {
    let attributes = match owner {
        Owner::Root(descriptor) => descriptor.attributes(),
        Owner::Attribute(parent) => &parent.subs,
    };
    decoder.descend()?;
    let mut record = Record::blank(attributes.len());
    let mut strays: Option<Box<Strays>> = None;
    let mut ignored_any = false;
    let mut next = 0;
    while let Some(Key(key)) = input.next_key()? {
        // Clients mostly send attributes in the schema's order.
        let (before, after) = attributes.split_at(next);
        let Some(attribute) =
            Attribute::find(after, &key).or_else(|| Attribute::find(before, &key))
        else {
            strays.get_or_insert_default().read(decoder, owner, &key, &mut input)?;
            continue;
        };
        next = attribute.index + 1;
        if decoder.leaves_out(attribute) {
            input.next_value_seed(Skip(decoder))?;
            continue;
        }
        let place = &mut record.0[attribute.index];
        if !place.is_absent() {
            return Err(decoder.refuse(twice(&key)));
        }
        *place = if is_ignored(decoder, attribute) {
            ignored_any = true;
            input.next_value_seed(Skip(decoder)).map(|()| Value::Null)?
        } else {
            input.next_value_seed(Seed::whole(decoder, attribute))?
        };
    }
    decoder.ascend();
    if ignored_any {
        attributes
            .iter()
            .filter(|a| a.is_read_only())
            .for_each(|a| record.0[a.index] = Value::Absent);
    }
    let declared = strays.as_mut().and_then(|strays| strays.schemas.take());
    if let Some(strays) = strays {
        strays.place(&mut record).map_err(|error| decoder.refuse(error))?;
    }
    if let (Owner::Root(descriptor), true) = (owner, checks_schemas(decoder)) {
        check_schemas(&declared.unwrap_or_default(), descriptor, &record)
            .map_err(|error| decoder.refuse(error))?;
    }
    Ok(record)
}

fn is_ignored(decoder: &Decoder<'_>, attribute: &Attribute) -> bool {
    attribute.is_read_only() && decoder.purpose != Purpose::Lossless
}

fn checks_schemas(decoder: &Decoder<'_>) -> bool {
    decoder.purpose == Purpose::Resource && !decoder.coerces()
}

fn twice(key: &str) -> Error {
    Error::syntax(format!("{} appears twice", Quoted(key)))
}

/// The keys of an object that are not the name of one of its attributes.
#[derive(Default)]
struct Strays {
    schemas: Option<Vec<String>>,
    seen: HashSet<String>,
    /// Values whose key is a path.
    nested: Vec<(AttributePath, Value)>,
}

impl Strays {
    fn read<'de, A: MapAccess<'de>>(
        &mut self,
        decoder: &mut Decoder<'_>,
        owner: Owner,
        key: &str,
        input: &mut A,
    ) -> Result<(), A::Error> {
        let (has_schema, parent) = match owner {
            Owner::Root(_) => (true, None),
            Owner::Attribute(parent) => (parent.extension, Some(parent)),
        };
        if has_schema && key.eq_ignore_ascii_case("schemas") {
            let declared = if parent.is_none() && checks_schemas(decoder) {
                let refusal = || Error::syntax("schemas: expected an array of URNs");
                input.next_value().map_err(|_| decoder.refuse::<A::Error>(refusal()))?
            } else if let (Owner::Root(descriptor), true) = (owner, decoder.replaces) {
                check_not_foreign(decoder, descriptor, input).map(|()| Vec::new())?
            } else {
                input.next_value_seed(Skip(decoder)).map(|()| Vec::new())?
            };
            return self
                .schemas
                .replace(declared)
                .map_or(Ok(()), |_| Err(decoder.refuse(twice(key))));
        }
        if !self.seen.insert(key.to_ascii_lowercase()) {
            return Err(decoder.refuse(twice(key)));
        }
        match path_key(decoder, owner, key) {
            Some(path) if !decoder.leaves_out(path.leaf()) && !is_ignored(decoder, path.leaf()) => {
                self.nested.push((path, input.next_value_seed(Seed::whole(decoder, path.leaf()))?));
                return Ok(());
            }
            Some(_) => {}
            None => decoder
                .unknown_key(key, parent)
                .map_err(|error| decoder.refuse::<A::Error>(error))?,
        }
        input.next_value_seed(Skip(decoder))
    }

    fn place(self, record: &mut Record) -> Result<()> {
        for (path, value) in self.nested.into_iter().filter(|(_, value)| !value.is_empty()) {
            let mut values = record.0.as_mut_slice();
            for parent in path.steps().take(path.steps().count() - 1) {
                values = values[parent.index].subs_mut(parent);
            }
            let place = &mut values[path.leaf().index];
            if !place.is_empty() && *place != value {
                return Err(twice(&path.to_string()));
            }
            *place = value;
        }
        Ok(())
    }
}

/// What a key such as `name.givenName` or an unqualified `department` names, if the rules allow it.
fn path_key(decoder: &Decoder<'_>, owner: Owner, key: &str) -> Option<AttributePath> {
    let allowed = if key.contains(['.', ':']) {
        decoder.repairs(Builtin::PathsAsKeys)
    } else {
        decoder.coerces()
    };
    let path = match owner {
        _ if !allowed => return None,
        Owner::Root(descriptor) => descriptor.resolve(key, decoder.coerces())?,
        Owner::Attribute(parent) => {
            let (name, sub) = key.split_once('.')?;
            let attribute = parent.sub_attribute(name)?;
            AttributePath::of(attribute).child(attribute.sub_attribute(sub)?)
        }
    };
    // Such a key does not say which element it is for.
    (path.sub.is_none() || !path.attribute.multi_valued).then_some(path)
}

/// Reads the `schemas` of a PUT. Laid over a resource, something else would empty it.
fn check_not_foreign<'de, A: MapAccess<'de>>(
    decoder: &mut Decoder<'_>,
    descriptor: &Descriptor,
    input: &mut A,
) -> Result<(), A::Error> {
    let rules = decoder.reading.rules;
    let (mut reader, mut json) = (Reader::new(rules.limits()), None);
    input
        .next_value_seed(Fill(&mut reader, &mut json))
        .map_err(|fault| decoder.refuse::<A::Error>(reader.explain(fault)))?;
    let declared = || json.iter().flat_map(Json::items).filter_map(Json::as_str).map(str::trim);
    let is_foreign =
        |urn: &&str| rules.scope().is_foreign(urn) && descriptor.attribute(urn).is_none();
    match declared().find(is_foreign) {
        Some(urn) if !declared().any(|urn| urn.eq_ignore_ascii_case(descriptor.schema())) => {
            let detail =
                format!("schemas: expected {}, found {}", descriptor.schema(), Quoted(urn));
            Err(decoder.refuse(Error::syntax(detail)))
        }
        _ => Ok(()),
    }
}

fn check_schemas(declared: &[String], descriptor: &Descriptor, record: &Record) -> Result<()> {
    let present = descriptor.extensions().filter(|extension| !record.0[extension.index].is_empty());
    for urn in [descriptor.schema()].into_iter().chain(present.map(Attribute::name)) {
        if !declared.iter().any(|name| name.eq_ignore_ascii_case(urn)) {
            return Err(Error::syntax(format!("schemas: expected it to list {urn}")));
        }
    }
    let known = |name: &str| {
        name.eq_ignore_ascii_case(descriptor.schema())
            || descriptor.extensions().any(|e| e.is_named(name))
    };
    match declared.iter().find(|name| !known(name)) {
        Some(name) => Err(Error::syntax(format!(
            "schemas: {} is not a schema of {}",
            Quoted(name),
            descriptor.name()
        ))),
        None => Ok(()),
    }
}

//! Matching the keys of an object to attributes.

use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use smallvec::SmallVec;

use super::seed::Seed;
use super::skip::Skip;
use super::strays::{Owner, Strays, checks_schemas, is_ignored, twice};
use super::{Decoder, OtherExtensions};
use crate::error::{Error, Quoted, Result};
use crate::json::{Json, Key};
use crate::rules::Builtin;
use crate::schema::{Attribute, Descriptor};
use crate::value::{Record, Value};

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
        match Json::embedded(text, limits).filter(|_| self.decoder.repairs(Builtin::JsonText)) {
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
    // These hold `Null` for now, so that a second mention is noticed.
    let mut unsent = SmallVec::<[usize; 4]>::new();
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
            input.next_value_seed(Skip(decoder)).map(|()| Value::Absent)?
        } else {
            input.next_value_seed(Seed::whole(decoder, attribute))?
        };
        if place.is_absent() {
            *place = Value::Null;
            unsent.push(attribute.index);
        }
    }
    decoder.ascend();
    unsent.iter().for_each(|index| record.0[*index] = Value::Absent);
    let declared = strays.as_mut().and_then(|strays| strays.schemas.take());
    if let Some(strays) = strays {
        strays.place(&mut record, owner, decoder).map_err(|error| decoder.refuse(error))?;
    }
    if let (Owner::Root(descriptor), true) = (owner, checks_schemas(decoder)) {
        check_schemas(&declared.unwrap_or_default(), descriptor, &record)
            .map_err(|error| decoder.refuse(error))?;
    }
    Ok(record)
}

fn check_schemas(declared: &[String], descriptor: &Descriptor, record: &Record) -> Result<()> {
    let present = descriptor.extensions().filter(|extension| !record.0[extension.index].is_empty());
    let others = OtherExtensions::of(record, descriptor);
    let present =
        present.map(|extension| extension.name as &str).chain(others.iter().map(|(urn, _)| urn));
    for urn in [descriptor.schema()].into_iter().chain(present) {
        if !declared.iter().any(|name| name.eq_ignore_ascii_case(urn)) {
            return Err(Error::syntax(format!("schemas: expected it to list {urn}")));
        }
    }
    let known = |name: &str| {
        name.eq_ignore_ascii_case(descriptor.schema())
            || descriptor.extensions().any(|e| e.is_named(name))
            || descriptor.is_other_extension(name)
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

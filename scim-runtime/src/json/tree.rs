//! A JSON tree for the protocol's envelopes. Unlike `serde_json::Value` it borrows its text,
//! keeps repeated keys so that they can be refused, and obeys our limits while it is read.

use std::borrow::Cow;
use std::fmt;

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{
    self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor,
};
use serde::{Deserialize, Serialize, Serializer};

use crate::error::{Error, Result};
use crate::limits::Limits;

#[derive(Clone)]
pub(crate) enum Json<'a> {
    Null,
    Boolean(bool),
    Number(serde_json::Number),
    Text(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

impl<'a> Json<'a> {
    pub fn parse(text: &'a str, limits: &Limits) -> Result<Self> {
        let mut input = serde_json::Deserializer::from_str(text);
        let json = Self::read(&mut input, limits)?;
        input.end().map_err(malformed)?;
        Ok(json)
    }

    pub fn read<D: Deserializer<'a>>(input: D, limits: &Limits) -> Result<Self> {
        let mut reader = Reader::new(limits);
        reader.deserialize(input).map_err(|fault| reader.explain(fault))
    }

    /// The object or array that `text` spells, if it spells one.
    pub fn embedded(text: &'a str, limits: &Limits) -> Option<Self> {
        text.trim_start().starts_with(['{', '[']).then(|| Self::parse(text, limits).ok())?
    }

    /// A copy that borrows its text from this one.
    pub fn reborrow(&self) -> Json<'_> {
        self.map_text(&Cow::Borrowed)
    }

    pub fn to_static(&self) -> Json<'static> {
        self.map_text(&|text| Cow::Owned(text.to_owned()))
    }

    fn map_text<'s, 'b>(&'s self, copy: &impl Fn(&'s str) -> Cow<'b, str>) -> Json<'b> {
        match self {
            Self::Null => Json::Null,
            Self::Boolean(flag) => Json::Boolean(*flag),
            Self::Number(number) => Json::Number(number.clone()),
            Self::Text(text) => Json::Text(copy(text)),
            Self::Array(items) => {
                Json::Array(items.iter().map(|item| item.map_text(copy)).collect())
            }
            Self::Object(members) => Json::Object(
                members.iter().map(|(key, value)| (copy(key), value.map_text(copy))).collect(),
            ),
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The elements of an array; any other value counts as an array of one.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Array(items) => items,
            single => std::slice::from_ref(single),
        }
    }
}

pub(crate) fn malformed(fault: impl fmt::Display) -> Error {
    Error::syntax(format!("the body is not valid JSON: {fault}"))
}

pub(crate) fn too_deep(limits: &Limits) -> Error {
    Error::syntax(format!("the JSON is nested deeper than the limit of {}", limits.json_depth))
}

/// Reads values into trees, and counts them against the limits.
pub(crate) struct Reader<'l> {
    limits: &'l Limits,
    depth: usize,
    values: usize,
    refusal: Option<Error>,
}

impl<'l> Reader<'l> {
    pub fn new(limits: &'l Limits) -> Self {
        Self { limits, depth: 0, values: 0, refusal: None }
    }

    /// The error behind a failed read.
    pub fn explain(&mut self, fault: impl fmt::Display) -> Error {
        self.refusal.take().unwrap_or_else(|| malformed(fault))
    }

    #[inline]
    pub fn count<E: de::Error>(&mut self) -> Result<(), E> {
        self.values += 1;
        if self.values > self.limits.json_values {
            return Err(self.refuse(self.limits.too_many_values()));
        }
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    #[cold]
    pub fn refuse<E: de::Error>(&mut self, error: Error) -> E {
        self.refusal = Some(error);
        E::custom("over a limit")
    }

    #[inline]
    pub fn descend<E: de::Error>(&mut self) -> Result<(), E> {
        self.depth += 1;
        if self.depth > self.limits.json_depth {
            Err(self.refuse(too_deep(self.limits)))
        } else {
            Ok(())
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_> {
    type Value = Json<'de>;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Json<'de>, D::Error> {
        self.count()?;
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Reader<'_> {
    type Value = Json<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json<'de>, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Json<'de>, E> {
        Ok(Json::Boolean(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json<'de>, E> {
        Ok(Json::Number(number.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Json<'de>, E> {
        Ok(Json::Number(number.into()))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Json<'de>, E> {
        serde_json::Number::from_f64(number)
            .map(Json::Number)
            .ok_or_else(|| E::custom("not a number"))
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Json<'de>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json<'de>, E> {
        Ok(Json::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Json<'de>, A::Error> {
        self.descend()?;
        let mut items = Vec::new();
        while let Some(item) = input.next_element_seed(&mut *self)? {
            items.push(item);
        }
        self.ascend();
        Ok(Json::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Json<'de>, A::Error> {
        self.descend()?;
        let mut members = Vec::new();
        while let Some(Key(key)) = input.next_key()? {
            members.push((key, input.next_value_seed(&mut *self)?));
        }
        self.ascend();
        Ok(Json::Object(members))
    }
}

/// An object's key, borrowed where the input allows.
pub(crate) struct Key<'a>(pub Cow<'a, str>);

impl<'de> Deserialize<'de> for Key<'de> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct KeyVisitor;

        impl<'de> Visitor<'de> for KeyVisitor {
            type Value = Key<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a name")
            }

            fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Key<'de>, E> {
                Ok(Key(text.into()))
            }

            fn visit_str<E>(self, text: &str) -> Result<Key<'de>, E> {
                Ok(Key(text.to_owned().into()))
            }
        }

        input.deserialize_str(KeyVisitor)
    }
}

impl<'de> Deserializer<'de> for &'de Json<'_> {
    type Error = serde_json::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        match self {
            Json::Null => visitor.visit_unit(),
            Json::Boolean(flag) => visitor.visit_bool(*flag),
            Json::Number(number) => number.deserialize_any(visitor),
            Json::Text(text) => visitor.visit_borrowed_str(text),
            Json::Array(items) => visitor.visit_seq(SeqDeserializer::new(items.iter())),
            Json::Object(members) => {
                let key = de::value::BorrowedStrDeserializer::new;
                visitor.visit_map(MapDeserializer::new(members.iter().map(|(k, v)| (key(k), v))))
            }
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> IntoDeserializer<'de, serde_json::Error> for &'de Json<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => output.serialize_unit(),
            Self::Boolean(flag) => output.serialize_bool(*flag),
            Self::Number(number) => number.serialize(output),
            Self::Text(text) => output.serialize_str(text),
            Self::Array(items) => output.collect_seq(items),
            Self::Object(members) => {
                output.collect_map(members.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

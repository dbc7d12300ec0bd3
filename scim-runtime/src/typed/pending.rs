//! Stand-ins until the codec exists. They are imported by glob, so the real items shadow them.
#![allow(dead_code, missing_docs)]

pub mod root {
    pub trait ScimResource: crate::value::Structure + Clone {
        const NAME: &'static str;
        const SCHEMA: &'static str;
        const ENDPOINT: &'static str;
    }
}

pub fn serialize<T, S: serde::Serializer>(_: &T, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom("there is no codec"))
}

pub fn deserialize<'de, T, D: serde::Deserializer<'de>>(_: D) -> Result<T, D::Error> {
    Err(serde::de::Error::custom("there is no codec"))
}

//! A resource type with every shape of attribute. The fuzz targets use it too.

#![allow(missing_docs)]

use scim_runtime::prelude::*;

pub const VESSEL: &str = "urn:example:scim:schemas:2.0:Vessel";
pub const CHARTER: &str = "urn:example:scim:schemas:extension:2.0:Charter";
pub const SURVEY: &str = "urn:example:scim:schemas:extension:2.0:Survey";

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Vessel")]
pub struct Vessel {
    pub id: Option<String>,
    pub external_id: Option<String>,
    pub meta: Option<Meta>,
    pub name: String,
    #[scim(immutable, case_exact)]
    pub hull_number: Option<String>,
    pub call_sign: Option<String>,
    #[scim(default = "NO")]
    pub flag: Option<String>,
    pub rig: Option<Rig>,
    pub channel: Option<Channel>,
    #[scim(maximum = 500)]
    pub berths: Option<u32>,
    pub draught: Option<f64>,
    pub launched: Option<DateTime>,
    pub insured: Option<bool>,
    pub ensign: Option<Binary>,
    #[scim(read_only)]
    pub position: Option<String>,
    #[scim(write_only)]
    pub safe_code: Option<String>,
    pub password: Option<Password>,
    #[scim(returned = "request")]
    pub logbook: Option<String>,
    pub ports: Vec<String>,
    #[scim(case_exact)]
    pub signals: Vec<String>,
    #[scim(max_items = 3)]
    pub soundings: Vec<i64>,
    pub engine: Option<Engine>,
    pub registration: Option<Registration>,
    pub owner: Option<Party>,
    pub radios: Vec<Radio>,
    pub crew: Vec<Hand>,
    pub holds: Vec<Hold>,
    pub boats: Vec<Boat>,
    #[scim(extension)]
    pub charter: Option<Charter>,
    #[scim(extension)]
    pub survey: Option<Survey>,
    #[scim(skip)]
    pub row: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, ScimEnum)]
pub enum Rig {
    Sloop,
    Ketch,
}

/// A working radio channel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Channel(pub u8);

impl ScimValue for Channel {
    type Wire = u8;
    type Error = &'static str;

    fn to_wire(&self) -> u8 {
        self.0
    }

    fn from_wire(number: u8) -> Result<Self, Self::Error> {
        if number == 16 { Err("channel 16 is for distress calls") } else { Ok(Self(number)) }
    }
}

/// A single complex value with no special characteristics.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Engine {
    pub maker: Option<String>,
    pub model: Option<String>,
    pub power: Option<u32>,
    pub fuels: Vec<String>,
}

/// A single complex value with one sub-attribute of each special kind.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Registration {
    pub authority: String,
    #[scim(immutable)]
    pub number: Option<String>,
    #[scim(default = "coastal")]
    pub area: Option<String>,
    #[scim(read_only)]
    pub checked: Option<bool>,
    #[scim(write_only)]
    pub pin: Option<String>,
}

/// A single reference.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Party {
    pub value: Option<String>,
    #[scim(rename = "$ref", reference_types = ["User"])]
    pub reference: Option<String>,
}

/// Elements that `value` and `type` tell apart.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Radio {
    pub value: Option<String>,
    #[scim(rename = "type")]
    pub kind: Option<String>,
    pub display: Option<String>,
    pub primary: Option<bool>,
}

/// References, which `value` alone tells apart.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Hand {
    #[scim(immutable)]
    pub value: Option<String>,
    #[scim(rename = "$ref", reference_types = ["User"])]
    pub reference: Option<String>,
    #[scim(rename = "type")]
    pub kind: Option<String>,
    pub display: Option<String>,
}

/// Elements without a `value`, with a list inside.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Hold {
    pub label: Option<String>,
    pub cargo: Vec<String>,
    pub sealed: Option<bool>,
    #[scim(write_only)]
    pub lock: Option<String>,
}

/// Elements with required, defaulted and immutable parts.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Boat {
    pub name: String,
    #[scim(default = 4)]
    pub seats: Option<u32>,
    #[scim(immutable)]
    pub serial: Option<String>,
}

/// An extension with two required attributes.
#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:scim:schemas:extension:2.0:Charter")]
pub struct Charter {
    pub client: String,
    pub rate: u32,
    #[scim(default = "EUR")]
    pub currency: Option<String>,
    pub broker: Option<Party>,
    pub notes: Option<String>,
}

/// An extension with none. It shares the name `notes` with [`Charter`].
#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:scim:schemas:extension:2.0:Survey")]
pub struct Survey {
    pub notes: Option<String>,
    pub passed: Option<bool>,
    pub defects: Vec<String>,
    #[scim(immutable)]
    pub certificate: Option<String>,
    #[scim(write_only)]
    pub access_key: Option<String>,
}

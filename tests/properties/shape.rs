//! The writable part of the vessel's schema, written out by hand for the model and the generators.

use scim_tests::vessel::{CHARTER, SURVEY};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    ExactText,
    Integer,
    Boolean,
    Complex(&'static [Attr]),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Attr {
    pub extension: Option<&'static str>,
    pub name: &'static str,
    pub kind: Kind,
    pub many: bool,
    pub required: bool,
    pub immutable: bool,
    /// As JSON.
    pub default: Option<&'static str>,
}

impl Attr {
    pub fn subs(&self) -> &'static [Attr] {
        if let Kind::Complex(subs) = self.kind { subs } else { &[] }
    }

    pub fn sub(&self, name: &str) -> Option<&'static Attr> {
        self.subs().iter().find(|sub| sub.name == name)
    }

    pub fn is_reference(&self) -> bool {
        self.sub("$ref").is_some()
    }

    pub fn is_complex(&self) -> bool {
        !self.subs().is_empty()
    }

    /// What a filter within brackets can name.
    pub fn operands(&self) -> Vec<Attr> {
        if self.is_complex() { self.subs().to_vec() } else { vec![of("value", self.kind)] }
    }

    pub fn path(&self) -> String {
        self.extension.map_or(self.name.into(), |urn| format!("{urn}:{}", self.name))
    }
}

const fn of(name: &'static str, kind: Kind) -> Attr {
    Attr {
        extension: None,
        name,
        kind,
        many: false,
        required: false,
        immutable: false,
        default: None,
    }
}

const fn text(name: &'static str) -> Attr {
    of(name, Kind::Text)
}

const fn many(attr: Attr) -> Attr {
    Attr { many: true, ..attr }
}

const fn required(attr: Attr) -> Attr {
    Attr { required: true, ..attr }
}

const fn immutable(attr: Attr) -> Attr {
    Attr { immutable: true, ..attr }
}

const fn or(attr: Attr, default: &'static str) -> Attr {
    Attr { default: Some(default), ..attr }
}

const fn within(urn: &'static str, attr: Attr) -> Attr {
    Attr { extension: Some(urn), ..attr }
}

const ENGINE: &[Attr] = &[text("maker"), of("power", Kind::Integer), many(text("fuels"))];
const REGISTRATION: &[Attr] =
    &[required(text("authority")), immutable(text("number")), or(text("area"), "\"coastal\"")];
const PARTY: &[Attr] = &[text("value"), text("$ref")];
const RADIO: &[Attr] =
    &[text("value"), text("type"), text("display"), of("primary", Kind::Boolean)];
const HAND: &[Attr] = &[immutable(text("value")), text("$ref"), text("display")];
const HOLD: &[Attr] = &[text("label"), many(text("cargo")), of("sealed", Kind::Boolean)];
const BOAT: &[Attr] =
    &[required(text("name")), or(of("seats", Kind::Integer), "4"), immutable(text("serial"))];

pub const ATTRIBUTES: &[Attr] = &[
    required(text("name")),
    immutable(of("hullNumber", Kind::ExactText)),
    or(text("flag"), "\"NO\""),
    of("berths", Kind::Integer),
    many(text("ports")),
    many(of("signals", Kind::ExactText)),
    of("engine", Kind::Complex(ENGINE)),
    of("registration", Kind::Complex(REGISTRATION)),
    many(of("radios", Kind::Complex(RADIO))),
    many(of("crew", Kind::Complex(HAND))),
    many(of("holds", Kind::Complex(HOLD))),
    many(of("boats", Kind::Complex(BOAT))),
    within(CHARTER, required(text("client"))),
    within(CHARTER, required(of("rate", Kind::Integer))),
    within(CHARTER, or(text("currency"), "\"EUR\"")),
    within(CHARTER, of("broker", Kind::Complex(PARTY))),
    within(SURVEY, of("passed", Kind::Boolean)),
    within(SURVEY, many(text("defects"))),
    within(SURVEY, immutable(text("certificate"))),
];

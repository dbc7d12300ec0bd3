//! A resource with an attribute of every shape.

use scim_runtime::model::Meta;
use scim_runtime::{
    Binary, DateTime, Password, Patch, Rules, ScimComplex, ScimEnum, ScimExtension, ScimResource,
};
use serde_json::{Value, json};

pub const LEASE: &str = "urn:example:Lease";

/// An office printer.
#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Printer")]
pub struct Printer {
    pub id: Option<String>,
    pub meta: Option<Meta>,
    #[scim(min_length = 2, max_length = 8, pattern = "[A-Z0-9]+")]
    pub serial_number: String,
    pub label: Option<String>,
    pub online: Option<bool>,
    #[scim(minimum = 10, maximum = 90, multiple_of = 5)]
    pub speed: Option<u32>,
    pub weight: Option<f64>,
    pub installed: Option<DateTime>,
    pub firmware: Option<Binary>,
    #[scim(default = Ink::Toner)]
    pub ink: Option<Ink>,
    #[scim(write_only)]
    pub pin: Option<String>,
    pub password: Option<Password>,
    #[scim(read_only)]
    pub pages: Option<u64>,
    #[scim(max_items = 3)]
    pub tags: Vec<String>,
    pub site: Option<Site>,
    pub trays: Vec<Tray>,
    #[scim(extension)]
    pub lease: Option<Lease>,
}

#[derive(Debug, Clone, Copy, PartialEq, ScimEnum)]
pub enum Ink {
    Toner,
    SolidWax,
    #[scim(rename = "UV")]
    Ultraviolet,
}

#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Site {
    pub building: Option<String>,
    pub room: Option<String>,
    pub doors: Vec<String>,
    #[scim(read_only)]
    pub zone: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Tray {
    pub value: u8,
    #[scim(rename = "type", canonical_values = ["plain", "photo"])]
    pub kind: Option<String>,
    pub sizes: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:Lease")]
pub struct Lease {
    pub lessor: Option<String>,
    pub portal_key: Option<Password>,
    pub depot: Option<Site>,
    pub spares: Vec<Tray>,
}

pub fn tray(value: u8, kind: &str) -> Tray {
    Tray { value, kind: Some(kind.into()), sizes: vec!["A4".into(), "A5".into()] }
}

pub fn site(building: &str) -> Site {
    Site { building: Some(building.into()), room: Some("12".into()), ..Site::default() }
}

pub fn printer() -> Printer {
    Printer {
        id: Some("p1".into()),
        meta: Some(Meta { created: "2031-02-03T04:05:06Z".parse().ok(), ..Meta::default() }),
        serial_number: "AB12".into(),
        label: Some("Hall".into()),
        online: Some(true),
        speed: Some(40),
        weight: Some(9.5),
        installed: "2030-01-02T03:04:05+02:00".parse().ok(),
        firmware: Some(Binary::from_bytes("rev7")),
        ink: Some(Ink::SolidWax),
        pin: Some("4711".into()),
        password: Some("hunter2".into()),
        pages: Some(u64::MAX),
        tags: vec!["red".into(), "loud".into()],
        site: Some(site("North")),
        trays: vec![tray(1, "plain"), tray(2, "photo")],
        lease: Some(Lease {
            lessor: Some("Acme".into()),
            portal_key: None,
            depot: Some(site("South")),
            spares: vec![],
        }),
    }
}

pub fn patch_under<R: ScimResource>(rules: &Rules, operations: Value) -> Patch<R> {
    let schemas = ["urn:ietf:params:scim:api:messages:2.0:PatchOp"];
    let request = json!({ "schemas": schemas, "Operations": operations });
    Patch::from_json(request.to_string().as_bytes(), rules).unwrap()
}

pub fn patch<R: ScimResource>(operations: Value) -> Patch<R> {
    patch_under(&Rules::default(), operations)
}

pub fn decode<R: ScimResource>(body: Value) -> scim_runtime::Result<R> {
    R::from_json(body.to_string().as_bytes(), &Rules::default())
}

/// An attribute's entry in the schema document.
pub fn definition<R: ScimResource>(name: &str) -> Value {
    let schema = serde_json::to_value(R::schema()).unwrap();
    schema["attributes"].as_array().unwrap().iter().find(|a| a["name"] == name).unwrap().clone()
}

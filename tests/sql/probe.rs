//! A resource with an attribute for every shape and encoding, and its mapping.

use scim_runtime::prelude::*;
use scim_runtime::sql::{Child, Column, Dialect, Encoding, Mapping};

pub const COVER: &str = "urn:example:Cover";

#[derive(Debug, Clone, Default, ScimResource)]
#[scim(schema = "urn:example:Probe")]
pub struct Probe {
    pub id: Option<String>,
    pub meta: Option<Meta>,
    /// Has a normalized column.
    pub name: String,
    /// Is folded by the database.
    pub note: Option<String>,
    #[scim(case_exact)]
    pub code: Option<String>,
    pub owner: Option<String>,
    pub serial: Option<String>,
    pub flag: Option<bool>,
    pub count: Option<i64>,
    pub weight: Option<f64>,
    pub native: Option<DateTime>,
    pub seconds: Option<DateTime>,
    pub millis: Option<DateTime>,
    pub micros: Option<DateTime>,
    pub nanos: Option<DateTime>,
    pub zoneless: Option<DateTime>,
    pub written: Option<DateTime>,
    pub tags: Vec<String>,
    pub site: Option<Site>,
    pub ports: Vec<Port>,
    /// At most one, in the resource's own row.
    pub phones: Vec<Phone>,
    pub unmapped: Option<String>,
    #[scim(extension)]
    pub cover: Option<Cover>,
}

#[derive(Debug, Clone, Default, ScimComplex)]
pub struct Site {
    pub room: Option<String>,
    pub floors: Vec<i64>,
}

#[derive(Debug, Clone, Default, ScimComplex)]
pub struct Port {
    pub value: Option<String>,
    pub speed: Option<i64>,
    pub primary: Option<bool>,
    #[scim(case_exact)]
    pub addresses: Vec<String>,
}

#[derive(Debug, Clone, Default, ScimComplex)]
pub struct Phone {
    pub value: Option<String>,
    #[scim(rename = "type")]
    pub kind: Option<String>,
    pub primary: Option<bool>,
}

#[derive(Debug, Clone, Default, ScimExtension)]
#[scim(schema = "urn:example:Cover")]
pub struct Cover {
    pub provider: Option<String>,
    pub depot: Option<Site>,
}

/// `id` is the encoding of the ids.
pub fn mapping(dialect: Dialect, id: Option<Encoding>) -> Mapping<Probe> {
    let encoded = |sql, encoding| Column::new(sql).encoding(encoding);
    let zoneless = match dialect {
        Dialect::Postgres => Encoding::UtcTimestamp,
        _ => Encoding::UtcText("2000-01-01 00:00:00"),
    };
    let floors = |owner| {
        Child::table("floors f", "f.probe", "p.id")
            .and_key("f.tenant", "p.tenant")
            .only(format!("f.owner = '{owner}'"))
            .ordered_by("f.position")
    };
    let rows_of = |from: &str, alias: &str| {
        Child::table(format!("{from} {alias}"), format!("{alias}.probe"), "p.id")
            .and_key(format!("{alias}.tenant"), "p.tenant")
            .ordered_by(format!("{alias}.position"))
    };
    let addresses = Child::table("addresses a", "a.port", "o.number").ordered_by("a.position");
    let depot = Probe::COVER.get(Cover::DEPOT);
    Mapping::builder(dialect, id.map_or(Column::new("p.id"), |id| encoded("p.id", id)))
        .column(Probe::NAME, Column::new("p.name").normalized("p.name_key"))
        .column(ProbePath::Note, "p.note")
        .column(Probe::CODE, "p.code")
        .column(Probe::OWNER, encoded("p.owner", Encoding::Uuid))
        .column(Probe::SERIAL, encoded("p.serial", Encoding::Integer))
        .column(Probe::FLAG, "NOT p.unflagged")
        .column(Probe::COUNT, "p.count")
        .column(Probe::WEIGHT, "p.weight")
        .column(Probe::NATIVE, "p.native")
        .column(Probe::SECONDS, encoded("p.seconds", Encoding::UnixSeconds))
        .column(Probe::MILLIS, encoded("p.millis", Encoding::UnixMilliseconds))
        .column(Probe::MICROS, encoded("p.micros", Encoding::UnixMicroseconds))
        .column(Probe::NANOS, encoded("p.nanos", Encoding::UnixNanoseconds))
        .column(Probe::ZONELESS, encoded("p.zoneless", zoneless))
        .column(Probe::WRITTEN, encoded("p.written", Encoding::UtcText("2000-01-01T00:00:00.000Z")))
        .child(Probe::TAGS, rows_of("tags", "t"))
        .column(Probe::TAGS, Column::new("t.tag").normalized("t.tag_key"))
        .column(Probe::SITE.get(Site::ROOM), "p.room")
        .child(Probe::SITE.get(Site::FLOORS), floors("site"))
        .column(Probe::SITE.get(Site::FLOORS), "f.floor")
        .child(Probe::PORTS, rows_of("ports", "o"))
        .column(Probe::PORTS.get(Port::VALUE), "o.value")
        .column(Probe::PORTS.get(Port::SPEED), "o.speed")
        .column(Probe::PORTS.get(Port::PRIMARY), "o.is_primary")
        .child(Probe::PORTS.get(Port::ADDRESSES), addresses)
        .column(Probe::PORTS.get(Port::ADDRESSES), "a.address")
        .child(Probe::PHONES, Child::inline("p.phone IS NOT NULL"))
        .column(Probe::PHONES.get(Phone::VALUE), "p.phone")
        .column(Probe::PHONES.get(Phone::TYPE), "'ab'")
        .column(Probe::PHONES.get(Phone::PRIMARY), "TRUE")
        .column(Probe::COVER.get(Cover::PROVIDER), "p.provider")
        .column(depot.get(Site::ROOM), "p.depot_room")
        .child(depot.get(Site::FLOORS), floors("depot"))
        .column(depot.get(Site::FLOORS), "f.floor")
        .build()
        .unwrap()
}

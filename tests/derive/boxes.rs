use std::time::{Duration, SystemTime};

use scim_runtime::prelude::*;
use scim_tests::Client;
use serde_json::json;

use crate::field_types::Floor;
use crate::printer::{Ink, Site, SitePath, decode, definition};

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Locker")]
#[expect(clippy::vec_box, clippy::box_collection, reason = "they are what is tested")]
struct Locker {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(default = "none", max_length = 5, validate = not_taken)]
    label: Box<String>,
    note: Option<Box<str>>,
    floor: Option<Box<Floor>>,
    ink: Option<Box<Ink>>,
    site: Option<Box<Site>>,
    keys: Vec<Box<Key>>,
    code: Option<Box<Password>>,
    opened: Option<SystemTime>,
    #[scim(extension)]
    rent: Option<Box<Rent>>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
struct Key {
    value: Box<u8>,
    lost: Option<bool>,
}

#[derive(Debug, Clone, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:Rent")]
struct Rent {
    price: f64,
}

fn not_taken(label: &str, report: &mut FieldReport<'_>) {
    if label == "mine" {
        report.error("is taken");
    }
}

#[test]
fn a_box_is_read_and_written_as_what_it_holds() {
    let members = json!({
        "schemas": ["urn:example:Locker", "urn:example:Rent"], "label": "A", "note": "x", "floor": 2,
        "ink": "UV", "keys": [{"value": 1}], "urn:example:Rent": {"price": 1.5},
    });
    let locker: Locker = decode(members.clone()).unwrap();
    assert_eq!(serde_json::to_value(&locker).unwrap(), members);
    assert_eq!(definition::<Locker>("label")["required"], true);
    assert_eq!("site.room".parse::<LockerPath>().unwrap(), LockerPath::SiteSub(SitePath::Room));
}

#[test]
fn keys_and_hooks_see_through_a_box() {
    assert_eq!(*decode::<Locker>(json!({})).unwrap().label, "none");
    for refused in [json!({"label": "mine"}), json!({"label": "too long"}), json!({"floor": 13})] {
        assert!(decode::<Locker>(refused).is_err());
    }
}

#[test]
fn handles_see_through_a_box() {
    let mut locker: Locker = decode(json!({"keys": [{"value": 1}, {"value": 2}]})).unwrap();
    let patch = Patch::from([
        Locker::KEYS.filter(Key::VALUE.eq(2)).get(Key::LOST).replace(true),
        Locker::KEYS.remove_values([1]),
        Locker::RENT.get(Rent::PRICE).add(2.0),
    ]);
    patch.apply(&mut locker).unwrap();
    assert_eq!(locker.keys, [Box::new(Key { value: Box::new(2), lost: Some(true) })]);
    assert!(Locker::LABEL.eq("NONE").and(Locker::RENT.get(Rent::PRICE).gt(1.0)).matches(&locker));
}

#[test]
fn a_system_time_is_a_date_time_on_both_sides_of_1970() {
    let half = Duration::from_millis(500);
    for (text, time) in [
        ("1970-01-01T00:00:00.5Z", SystemTime::UNIX_EPOCH + half),
        ("1969-12-31T23:59:59.5Z", SystemTime::UNIX_EPOCH - half),
    ] {
        let locker: Locker = decode(json!({"opened": text})).unwrap();
        assert_eq!(locker.opened, Some(time));
        assert_eq!(serde_json::to_value(&locker).unwrap()["opened"], text);
    }
    let far = SystemTime::UNIX_EPOCH + Duration::from_secs(400_000_000_000);
    assert_eq!(far.to_wire().to_string(), "9999-12-31T23:59:59.999999999Z");
}

#[tokio::test]
async fn a_store_hashes_a_password_in_a_box() {
    let store = MemoryStore::new();
    let client =
        Client::new(Service::builder(Open).resource::<Locker>(store.clone()).build().unwrap());
    let reply = client.send("POST", "/Lockers", r#"{"code": "1234"}"#).await;
    let id = reply.body["id"].as_str().unwrap();
    let locker: Option<Locker> = store.get(&Context::default(), id).await.unwrap();
    let code = locker.unwrap().code.unwrap();
    assert!(code.expose().is_none() && code.as_hash().is_some());
}

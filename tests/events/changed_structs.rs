//! Events that another version of a struct wrote, and structs whose secrets cannot be left out.

use scim_runtime::events::{Event, ResourceEvent};
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use serde_json::json;

use crate::drain;

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Desk", name = "Desk")]
struct OldDesk {
    id: Option<String>,
    meta: Option<Meta>,
    label: String,
    floor: Option<String>,
    width: Option<String>,
    tag: Option<String>,
    dropped: Option<bool>,
}

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Desk", name = "Desk")]
struct NewDesk {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(min_length = 10)]
    label: String,
    floor: Option<u8>,
    width: Option<u8>,
    tag: Vec<String>,
    #[scim(default = "oak")]
    wood: String,
}

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Desk", name = "Desk")]
struct StrictDesk {
    id: Option<String>,
    meta: Option<Meta>,
    owner: String,
}

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Safe")]
struct Safe {
    id: Option<String>,
    meta: Option<Meta>,
    master: Password,
    #[scim(write_only)]
    code: u32,
    keys: Vec<Key>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
struct Key {
    holder: Option<String>,
    #[scim(returned = "never")]
    cut: String,
}

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(name = "Employee", endpoint = "/Employees")]
struct Employee {
    #[scim(flatten)]
    user: User,
}

/// The events of a creation and a replacement.
async fn written<R: ScimResource>(first: serde_json::Value, edit: fn(&mut R)) -> Vec<Event> {
    let (store, context) = (MemoryStore::new(), Context::default());
    let mut log = store.consumer("log").await.unwrap();
    let first: R = R::from_json(first.to_string().as_bytes(), &Rules::default()).unwrap();
    let mut resource = store.create(&context, first).await.unwrap();
    edit(&mut resource);
    store.replace(&context, resource.id().unwrap(), resource.clone(), None).await.unwrap();
    drain(&mut log).await
}

#[tokio::test]
async fn a_changed_struct_gets_what_still_fits() {
    let desk = json!({"label": "a", "floor": "3", "width": "wide", "tag": "t", "dropped": true});
    let events = written::<OldDesk>(desk, |desk| desk.label = "b".into()).await;
    let Some(ResourceEvent::Updated(desk)) = events[1].of::<NewDesk>() else { panic!() };
    let NewDesk { label, floor, width, tag, wood, .. } = &desk.after;
    assert_eq!((&**label, *floor, *width, &**wood), ("b", Some(3), None, "oak"));
    assert_eq!(tag, &["t"]);
    assert!(matches!(&desk.changes()[..], [NewDeskPatch::Label(Change::Set(to))] if to == "b"));

    let Some(ResourceEvent::Unreadable(why)) = events[1].of::<StrictDesk>() else { panic!() };
    assert!(why.detail().contains("owner"), "{why}");
    assert_eq!(events[1].after().unwrap()["label"], "b");
}

#[tokio::test]
async fn secrets_at_any_depth_stay_out_and_mandatory_ones_read_as_blanks() {
    let safe = json!({"master": "hush-1", "code": 7_654_321,
        "keys": [{"holder": "ana", "cut": "hush-2"}, {"cut": "hush-3"}]});
    let events = written::<Safe>(safe, |safe| safe.keys[1].cut = "hush-4".into()).await;
    let text = json!(events).to_string();
    assert!(["hush", "argon2", "\"code\""].iter().all(|secret| !text.contains(secret)), "{text}");

    let Some(ResourceEvent::Updated(safe)) = events[1].of::<Safe>() else { panic!() };
    assert_eq!((safe.after.master.expose(), safe.after.code), (Some(""), 0));
    assert_eq!(safe.after.keys, [Key { holder: Some("ana".into()), cut: String::new() }]);
    assert!(safe.changed(Safe::KEYS) && safe.changed(Safe::KEYS.get(Key::CUT)));
    assert!(!safe.changed(Safe::KEYS.get(Key::HOLDER)) && !safe.changed(Safe::MASTER));
    assert!(safe.changes().is_empty());
}

#[tokio::test]
async fn a_type_that_flattens_user_has_leavers_under_any_name() {
    let employee = json!({"userName": "ana", "active": true});
    let events = written::<Employee>(employee, |it| it.user.active = Some(false)).await;
    assert!(events[1].is_user_deactivated_or_deleted());
    assert!(matches!(events[1].of::<Employee>(), Some(ResourceEvent::Updated(employee))
        if employee.changed(User::ACTIVE)));
}

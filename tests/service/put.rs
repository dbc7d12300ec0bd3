//! What a PUT clears and what it keeps.

use scim_runtime::prelude::*;
use scim_tests::{Client, assert_like};
use serde_json::{Value, json};

use crate::setup::serve;

const AUDIT: &str = "urn:example:Audit";

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Safe")]
struct Safe {
    id: Option<String>,
    meta: Option<Meta>,
    label: Option<String>,
    #[scim(write_only)]
    code: Option<String>,
    #[scim(immutable)]
    serial: Option<String>,
    #[scim(read_only)]
    opened: Option<u8>,
    #[scim(skip)]
    row: u8,
    door: Option<Lock>,
    drawers: Vec<Lock>,
    #[scim(extension)]
    audit: Option<Audit>,
}

macro_rules! one_of_each {
    ($(#[$attribute:meta])* $name:ident) => {
        #[derive(Debug, Clone, Default, PartialEq)]
        $(#[$attribute])*
        struct $name {
            value: Option<String>,
            note: Option<String>,
            #[scim(write_only)]
            code: Option<String>,
            #[scim(immutable)]
            serial: Option<String>,
            #[scim(read_only)]
            opened: Option<u8>,
            #[scim(skip)]
            row: u8,
        }

        impl $name {
            fn full(row: u8) -> Self {
                let text = |name| Some(format!("{name}{row}"));
                Self { value: text("v"), note: text("n"), code: text("c"), serial: text("s"), opened: Some(row), row }
            }
        }
    };
}

one_of_each!(
    #[derive(ScimComplex)]
    Lock
);
one_of_each!(
    #[derive(ScimExtension)]
    #[scim(schema = "urn:example:Audit")]
    Audit
);

struct Vault {
    client: Client,
    store: MemoryStore,
    before: Safe,
    path: String,
}

impl Vault {
    async fn with(drawers: Vec<Lock>) -> Self {
        let store = MemoryStore::new();
        let client = serve(Service::builder(Open).resource::<Safe>(store.clone()));
        let safe = Safe {
            label: Some("l".into()),
            code: Some("c".into()),
            serial: Some("s".into()),
            opened: Some(9),
            row: 9,
            door: Some(Lock::full(1)),
            drawers,
            audit: Some(Audit::full(4)),
            ..Safe::default()
        };
        let before = store.create(&Context::default(), safe).await.unwrap();
        Self { path: format!("/Safes/{}", before.id().unwrap()), client, store, before }
    }

    async fn new() -> Self {
        Self::with(vec![Lock::full(2), Lock::full(3)]).await
    }

    async fn stored(&self) -> Safe {
        self.store.get(&Context::default(), self.before.id().unwrap()).await.unwrap().unwrap()
    }

    async fn put(&self, body: Value) -> Safe {
        let reply = self.client.put(&self.path, body).await;
        assert_eq!(reply.status, 200, "{}", reply.body);
        self.stored().await
    }
}

#[tokio::test]
async fn sending_back_what_was_read_changes_nothing() {
    let vault = Vault::new().await;
    assert_eq!(vault.put(vault.client.get(&vault.path).await.body).await, vault.before);
}

#[tokio::test]
async fn only_what_is_read_write_is_cleared_by_being_omitted_at_every_level() {
    let vault = Vault::new().await;
    let body = json!({"door": {"value": "v1"}, "drawers": [{"value": "v2"}, {"value": "v3"}], AUDIT: {"value": "v4"}});
    let after = vault.put(body).await;
    let bare = |row| Lock { note: None, ..Lock::full(row) };
    let expected = Safe {
        meta: after.meta.clone(),
        label: None,
        door: Some(bare(1)),
        drawers: vec![bare(2), bare(3)],
        audit: Some(Audit { note: None, ..Audit::full(4) }),
        ..vault.before
    };
    assert_eq!(after, expected);
}

#[tokio::test]
async fn an_omitted_complex_value_or_extension_keeps_its_secret_and_immutable_parts() {
    let after = Vault::new().await.put(json!({})).await;
    let (door, audit) = (after.door.unwrap(), after.audit.unwrap());
    assert_eq!(
        (door.value, door.code.unwrap(), door.serial.unwrap(), door.row),
        (None, "c1".into(), "s1".into(), 1)
    );
    assert_eq!(
        (audit.note, audit.code.unwrap(), audit.serial.unwrap(), audit.row),
        (None, "c4".into(), "s4".into(), 4)
    );
    assert_eq!(after.drawers, []);
}

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Gate")]
struct Gate {
    id: Option<String>,
    meta: Option<Meta>,
    pass: Option<Pass>,
    #[scim(extension)]
    permit: Option<Permit>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
struct Pass {
    holder: String,
    #[scim(read_only)]
    uses: Option<u8>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:Permit")]
struct Permit {
    zone: String,
    lock: Option<Lock>,
}

#[tokio::test]
async fn read_only_parts_do_not_keep_a_value_with_required_parts_from_being_cleared() {
    let store = MemoryStore::new();
    let client = serve(Service::builder(Open).resource::<Gate>(store.clone()));
    let lock = Some(Lock { opened: Some(1), ..Lock::default() });
    let gate = Gate {
        pass: Some(Pass { holder: "h".into(), uses: Some(2) }),
        permit: Some(Permit { zone: "z".into(), lock }),
        ..Gate::default()
    };
    let cleared = json!({"pass": null, "urn:example:Permit": null});
    for body in [json!({}), cleared.clone()] {
        let stored = store.create(&Context::default(), gate.clone()).await.unwrap();
        let reply = client.put(&format!("/Gates/{}", stored.id().unwrap()), body).await;
        assert_eq!(reply.status, 200, "{}", reply.body);
        assert_like(&reply.body, cleared.clone());
    }
}

#[tokio::test]
async fn an_element_takes_what_it_keeps_to_its_new_place_and_a_new_one_inherits_nothing() {
    let body = json!({"drawers": [{"value": "new"}, {"value": "v3", "note": "n3"}]});
    let new = Lock { value: Some("new".into()), ..Lock::default() };
    assert_eq!(Vault::new().await.put(body).await.drawers, [new, Lock::full(3)]);
}

#[tokio::test]
async fn elements_that_differ_only_in_their_secrets_each_keep_their_own() {
    let alike =
        |row| Lock { value: None, note: Some("spare".into()), serial: None, ..Lock::full(row) };
    let vault = Vault::with(vec![alike(2), alike(3)]).await;
    let mut body = vault.client.get(&vault.path).await.body;
    body["label"] = "new".into();
    assert_eq!(vault.put(body).await.drawers, vault.before.drawers);
}

#[tokio::test]
async fn a_write_only_value_is_replaced_when_sent_and_cleared_by_null() {
    let after =
        Vault::new().await.put(json!({"code": null, "door": {"value": "v1", "code": "new"}})).await;
    assert_eq!((after.code, after.door.unwrap().code), (None, Some("new".into())));
}

#[tokio::test]
async fn read_only_values_are_ignored() {
    let vault = Vault::new().await;
    let mut body = vault.client.get(&vault.path).await.body;
    for pointer in [
        "/opened",
        "/door/opened",
        "/drawers/0/opened",
        "/urn:example:Audit/opened",
        "/id",
        "/meta",
    ] {
        *body.pointer_mut(pointer).unwrap() = json!(77);
    }
    assert_eq!(vault.put(body.clone()).await, vault.before);
    let created = vault.client.post("/Safes", body).await.body;
    assert_like(
        &created,
        json!({"id": "*", "opened": null, "door": {"opened": null}, AUDIT: {"opened": null}}),
    );
}

#[tokio::test]
async fn an_immutable_value_can_be_set_once_and_then_neither_changed_nor_cleared() {
    let vault = Vault::new().await;
    for body in [
        json!({"serial": "other"}),
        json!({"serial": null}),
        json!({"door": {"value": "v1", "serial": "other"}}),
        json!({AUDIT: {"serial": "other"}}),
    ] {
        assert_eq!(
            vault.client.put(&vault.path, body.clone()).await.outcome(),
            (400, "mutability"),
            "{body}"
        );
        assert_eq!(vault.stored().await, vault.before);
    }
    let path = format!("/Safes/{}", vault.client.create("/Safes", json!({})).await);
    assert_eq!(vault.client.put(&path, json!({"serial": "first"})).await.body["serial"], "first");
}

#[tokio::test]
async fn a_change_moves_the_version_and_last_modified_but_not_created() {
    let client = Vault::new().await.client;
    let created = client.post("/Safes", json!({})).await.body;
    let path = format!("/Safes/{}", created["id"].as_str().unwrap());
    tokio::time::sleep(std::time::Duration::from_millis(5)).await;
    let changed = client.put(&path, json!({"label": "new"})).await.body;
    for (name, same) in [("created", true), ("lastModified", false), ("version", false)] {
        assert_eq!(created["meta"][name] == changed["meta"][name], same, "{name}");
    }
    assert_eq!(client.put("/Safes/missing", json!({})).await.status, 404);
}

#[tokio::test]
async fn a_message_or_another_type_is_not_laid_over_a_resource() {
    const CORE: &str = "urn:ietf:params:scim:schemas:core:2.0";
    let client = crate::setup::directory();
    let group = json!({"displayName": "g", "members": [{"value": "1"}]});
    let path = crate::setup::place(&client, "/Groups", group).await;
    let body = |schemas| json!({"schemas": schemas, "displayName": "h"});
    let message = "urn:ietf:params:scim:api:messages:2.0:PatchOp";
    let (user, own) = (format!("{CORE}:User"), format!("{CORE}:Group"));
    for foreign in [json!([user]), json!(user.to_uppercase()), json!([1, "urn:x", message])] {
        assert_eq!(
            client.put(&path, body(foreign.clone())).await.outcome(),
            (400, "invalidSyntax")
        );
        let bulk =
            client.bulk(json!([{"method": "PUT", "path": path, "data": body(foreign)}])).await;
        assert_eq!(bulk.body["Operations"][0]["response"]["scimType"], "invalidSyntax");
    }
    assert_eq!(client.get(&path).await.body["members"][0]["value"], "1");
    for tolerated in [json!([user, own]), json!(["urn:unknown"]), json!(null), json!({"a": 1})] {
        assert_eq!(client.put(&path, body(tolerated)).await.status, 200);
    }
}

//! Versions of one struct on one database, in turn and side by side.

use scim_runtime::prelude::*;
use scim_sqlx::Indexes;
use scim_tests::{Client, Database};
use serde_json::json;

use crate::{found, serving};

scim_tests::on_both_databases!(
    an_added_optional_field_touches_no_stored_row,
    an_old_server_keeps_the_fields_that_it_does_not_know,
    a_change_of_case_exact_applies_to_what_is_stored,
    an_added_mandatory_field_is_found_by_its_default,
    a_write_indexes_the_default_that_it_stores,
    a_field_that_becomes_unique_keeps_its_duplicates_and_takes_no_more,
    what_an_old_server_writes_is_unique_to_the_new_one,
    a_server_keeps_the_claims_that_it_does_not_know_of,
    a_change_of_indexes_applies_to_what_is_stored,
    a_resource_that_no_longer_fits_fails_alone,
    a_number_that_json_cannot_hold_is_refused,
);

macro_rules! version {
    ($name:ident { $($fields:tt)* }) => {
        #[derive(Debug, Clone, Default, PartialEq, ScimResource)]
        #[scim(schema = "urn:example:Desk", name = "Desk", endpoint = "/Desks")]
        struct $name { id: Option<String>, meta: Option<Meta>, $($fields)* }
    };
}

version!(First { code: Option<String>, site: Option<OldPart>, lamps: Vec<OldPart> });
version!(Wider {
    code: Option<String>,
    floor: Option<u8>,
    site: Option<NewPart>,
    lamps: Vec<NewPart>,
    #[scim(extension)]
    lease: Option<Lease>,
});
version!(Exact { #[scim(case_exact)] code: Option<String> });
version!(Unique { #[scim(unique)] code: Option<String>, floor: Option<u8> });
version!(Mandatory { code: Option<String>, #[scim(default = 3)] floor: u8 });
version!(Higher { code: Option<String>, #[scim(default = 4)] floor: u8 });
version!(Bare { code: Option<String> });
version!(Numeric { code: Option<f64> });

#[derive(Debug, Clone, PartialEq, ScimComplex)]
struct OldPart {
    value: Option<String>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
struct NewPart {
    value: Option<String>,
    colour: Option<String>,
}

#[derive(Debug, Clone, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:Lease")]
struct Lease {
    tenant: String,
}

async fn server<R: ScimResource>(database: &Database) -> Client {
    let store = database.open().await;
    let client = serving(Endpoint::<R>::new(store.clone()));
    store.reindex().await.unwrap();
    client
}

async fn desk(client: &Client, code: &str) -> String {
    format!("/Desks/{}", client.create("/Desks", json!({"code": code})).await)
}

async fn set(client: &Client, desk: &str, path: &str, value: &str) -> u16 {
    client.patch(desk, json!([{"op": "replace", "path": path, "value": value}])).await.status
}

async fn codes(client: &Client, filter: &str) -> Vec<serde_json::Value> {
    found(client, "/Desks", filter, "code").await
}

async fn an_added_optional_field_touches_no_stored_row(database: &Database) {
    let path = desk(&server::<First>(database).await, "a").await;
    let layouts = || database.texts("SELECT CAST(layout AS TEXT) FROM scim_resources");
    let before = layouts().await;
    let new = server::<Wider>(database).await;
    assert_eq!(codes(&new, "floor eq null and code eq \"A\"").await, ["a"]);
    assert_eq!(layouts().await, before);
    assert_eq!(set(&new, &path, "floor", "2").await, 200);
    assert_eq!(codes(&new, "floor eq 2").await, ["a"]);
}

async fn an_old_server_keeps_the_fields_that_it_does_not_know(database: &Database) {
    let (old, new) = (server::<First>(database).await, server::<Wider>(database).await);
    let lamp = |value, colour| json!({"value": value, "colour": colour});
    let body = json!({
        "floor": 4,
        "site": lamp("hq", "grey"),
        "lamps": [lamp("l1", "red"), lamp("l2", "blue")],
        "urn:example:Lease": {"tenant": "Acme"},
    });
    let path = format!("/Desks/{}", new.create("/Desks", body).await);
    let put = json!({"code": "b", "site": {"value": "annex"}, "lamps": [{"value": "l2"}]});
    assert_eq!(old.put(&path, put).await.status, 200);

    let read = new.get(&path).await.body;
    assert_eq!(read["site"], lamp("annex", "grey"));
    assert_eq!(read["lamps"], json!([lamp("l2", "blue")]));
    let filter = r#"floor eq 4 and lamps[value eq "l2" and colour eq "blue"]
        and urn:example:Lease:tenant eq "acme""#;
    assert_eq!(codes(&new, filter).await, ["b"]);
    assert_eq!(codes(&old, "lamps.value eq \"l2\"").await, ["b"]);
}

async fn a_change_of_case_exact_applies_to_what_is_stored(database: &Database) {
    let old = server::<First>(database).await;
    let path = desk(&old, "Ab").await;
    // More than one batch.
    for number in 0..210 {
        desk(&old, &format!("N{number}")).await;
    }
    let version = old.get(&path).await.body["meta"].take();
    let new = server::<Exact>(database).await;
    assert_eq!(codes(&new, "code eq \"Ab\" or code eq \"N209\"").await, ["Ab", "N209"]);
    assert!(codes(&new, "code eq \"ab\"").await.is_empty());
    assert_eq!(new.get(&path).await.body["meta"], version);

    assert_eq!(set(&old, &path, "code", "Cd").await, 200);
    assert_eq!(codes(&new, "code eq \"Cd\"").await, ["Cd"]);
    assert_eq!(set(&new, &path, "code", "Ef").await, 200);
    assert_eq!(codes(&old, "code eq \"EF\"").await, ["Ef"]);
}

async fn an_added_mandatory_field_is_found_by_its_default(database: &Database) {
    desk(&server::<First>(database).await, "a").await;
    desk(&server::<Wider>(database).await, "b").await;
    assert_eq!(codes(&server::<Mandatory>(database).await, "floor eq 3").await, ["a", "b"]);
}

async fn a_write_indexes_the_default_that_it_stores(database: &Database) {
    let path = desk(&server::<Bare>(database).await, "a").await;
    server::<Mandatory>(database).await;
    let new = server::<Higher>(database).await;
    assert_eq!(set(&new, &path, "code", "b").await, 200);
    assert_eq!(codes(&new, "floor eq 4").await, ["b"]);
}

async fn a_field_that_becomes_unique_keeps_its_duplicates_and_takes_no_more(database: &Database) {
    let old = server::<First>(database).await;
    let (first, second) = (desk(&old, "twin").await, desk(&old, "TWIN").await);
    let new = server::<Unique>(database).await;
    let third = async || new.post("/Desks", json!({"code": "Twin"})).await.status;
    assert_eq!(third().await, 409);
    assert_eq!(set(&new, &second, "floor", "1").await, 200);
    assert_eq!(new.delete(&first).await.status, 204);
    assert_eq!(third().await, 409);
    assert_eq!(set(&new, &second, "code", "other").await, 200);
    assert_eq!(third().await, 201);
}

async fn what_an_old_server_writes_is_unique_to_the_new_one(database: &Database) {
    let (old, new) = (server::<First>(database).await, server::<Unique>(database).await);
    let path = desk(&new, "before").await;
    assert_eq!(set(&old, &path, "code", "after").await, 200);
    assert_eq!(new.post("/Desks", json!({"code": "after"})).await.status, 409);
    desk(&new, "before").await;
}

async fn a_server_keeps_the_claims_that_it_does_not_know_of(database: &Database) {
    let endpoint = Endpoint::<Wider>::new(database.open().await).unique(Wider::CODE);
    let endpoint = endpoint.unique(Wider::FLOOR).unique(Wider::LAMPS);
    let knowing = serving(endpoint.unique(Wider::LEASE.get(Lease::TENANT)));
    let body = json!({
        "code": "A",
        "floor": 1,
        "lamps": [{"value": "L"}],
        "urn:example:Lease": {"tenant": "Acme"},
    });
    let path = format!("/Desks/{}", knowing.create("/Desks", body).await);
    let claims = async || database.texts("SELECT 'claim' FROM scim_claims").await.len();
    // One has the fields, and the other lacks two of them.
    for other in [server::<Wider>(database).await, server::<First>(database).await] {
        assert_eq!(set(&other, &path, "site.value", "hq").await, 200);
        assert_eq!(other.patch(&path, json!([{"op": "remove", "path": "site"}])).await.status, 200);
        assert_eq!(claims().await, 4);
    }
    assert_eq!(set(&server::<First>(database).await, &path, "code", "B").await, 200);
    assert_eq!(claims().await, 3);
}

async fn a_change_of_indexes_applies_to_what_is_stored(database: &Database) {
    let store = database.open().await.with_indexes(Indexes::<Wider>::none().and(Wider::FLOOR));
    let narrow = serving(Endpoint::<Wider>::new(store));
    let rows = async || database.texts("SELECT 'row' FROM scim_values").await.len();
    let path =
        format!("/Desks/{}", narrow.create("/Desks", json!({"code": "a", "floor": 1})).await);
    assert_eq!((codes(&narrow, "code eq \"A\"").await, rows().await), (vec![json!("a")], 1));
    let wide = server::<Wider>(database).await;
    assert_eq!((codes(&wide, "code eq \"A\"").await, rows().await), (vec![json!("a")], 2));
    assert_eq!(set(&narrow, &path, "code", "b").await, 200);
    assert_eq!(rows().await, 1);
    assert_eq!(codes(&wide, "code eq \"B\"").await, ["b"]);
}

async fn a_resource_that_no_longer_fits_fails_alone(database: &Database) {
    let old = server::<First>(database).await;
    let path = desk(&old, "text").await;
    let new = server::<Numeric>(database).await;
    new.create("/Desks", json!({"code": 1.5})).await;
    assert_eq!(new.get(&path).await.status, 500);
    assert_eq!(codes(&new, "code gt 1").await, [1.5]);
    assert_eq!(old.get(&path).await.body["code"], "text");
    assert_eq!(new.delete(&path).await.status, 204);
}

async fn a_number_that_json_cannot_hold_is_refused(database: &Database) {
    let desk = Numeric { code: Some(f64::NAN), ..Numeric::default() };
    let refusal = database.open().await.create(&Context::default(), desk).await.unwrap_err();
    assert_eq!(refusal.detail(), "code: expected a finite number");
}

//! The `accounts` example, as identity providers use it.

use scim_tests::{Database, on_both_databases};
use serde_json::{Value, json};

use crate::setup::{accounts, each, found, people, remove, replace};

on_both_databases!(
    the_default_mappings_of_providers_pass,
    only_what_is_mapped_is_served,
    a_leavers_sign_ins_end,
    a_name_is_found_and_taken_in_either_unicode_form,
    etags_follow_the_applications_own_writes,
);

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

#[test]
fn the_mappings_and_the_hook_take_at_most_40_lines() {
    assert!(include_str!("../../examples/accounts/mapping.rs").lines().count() <= 40);
}

async fn the_default_mappings_of_providers_pass(db: &Database) {
    let client = accounts(db).await;
    let okta = json!({
        "userName": "ana@example.com", "externalId": "00u1", "active": true, "password": "filler",
        "name": {"givenName": "Ana", "familyName": "Lima"}, "displayName": "Ana Lima", "groups": [],
        "emails": [{"primary": true, "value": "ana@example.com", "type": "work"}], "locale": "en-US",
    });
    let created = client.post("/Users", okta.clone()).await;
    assert_eq!(created.status, 201, "{}", created.body);
    assert_eq!(created.body["emails"], json!([{"value": "ana@example.com", "type": "work"}]));
    assert_eq!(client.put("/Users/1", okta).await.body, created.body);

    let set = |path: &str, value| json!({"op": "Add", "path": path, "value": value});
    let entra = json!([
        set("emails[type eq \"work\"].value", "lima@example.com"),
        set("emails[type eq \"other\"].value", "private@example.com"),
        set("phoneNumbers[type eq \"mobile\"].value", "555"),
        set("addresses[type eq \"work\"].locality", "Porto"),
        set("name.formatted", "Anna Lima"),
        set("name.givenName", "Anna"),
        set(&format!("{ENTERPRISE}:manager"), "7"),
        {"op": "Replace", "path": "active", "value": "False"},
    ]);
    assert_eq!(client.patch("/Users/1", entra).await.status, 200);
    let row = "SELECT login || email || first_name || last_name || external_id || plan \
        FROM accounts WHERE disabled";
    assert_eq!(db.texts(row).await, ["ana@example.comlima@example.comAnnaLima00u1free"]);
    for filter in [
        "userName eq \"ANA@example.com\"",
        "externalId eq \"00u1\" and active eq false",
        "emails[type eq \"work\"].value eq \"Lima@example.com\"",
    ] {
        assert_eq!(found(&client, &format!("filter={filter}")).await, "ana@example.com");
    }
    let group = client.post("/Groups", json!({"displayName": "Crew", "externalId": "g"})).await;
    assert_eq!((group.status, &group.body["externalId"]), (201, &Value::Null));
}

async fn only_what_is_mapped_is_served(db: &Database) {
    let client = accounts(db).await;
    let schema = client.get("/Schemas/urn:ietf:params:scim:schemas:core:2.0:User").await.body;
    assert_eq!(each(&schema["attributes"], "name"), "userName name active emails groups");
    assert_eq!(each(&schema["attributes"][1]["subAttributes"], "name"), "familyName givenName");
    people(&client, &["ana"]).await;
    assert_eq!(
        client.patch("/Users/1", replace("titel", "x")).await.outcome(),
        (400, "invalidPath")
    );
    for query in ["filter=title pr", "filter=meta.lastModified gt \"2020-01-01T00:00:00Z\""] {
        assert_eq!(client.get(&format!("/Users?{query}")).await.outcome(), (400, "invalidFilter"));
    }
}

async fn a_leavers_sign_ins_end(db: &Database) {
    let client = accounts(db).await;
    people(&client, &["patched", "put", "deleted", "stays"]).await;
    db.run("INSERT INTO sign_ins SELECT id FROM accounts").await;
    client.patch("/Users/1", replace("active", false)).await;
    client.put("/Users/2", json!({"userName": "put", "active": false})).await;
    assert_eq!(client.delete("/Users/3").await.status, 204);
    client.patch("/Users/4", replace("name.givenName", "Sam")).await;
    assert_eq!(db.texts("SELECT CAST(account_id AS TEXT) FROM sign_ins").await, ["4"]);

    // Neither leaving `active` out nor taking it away lets anyone back in.
    assert_eq!(client.put("/Users/1", json!({"userName": "renamed"})).await.body["active"], false);
    assert_eq!(client.patch("/Users/1", remove("active")).await.outcome(), (400, "invalidValue"));
    assert_eq!(found(&client, "filter=active eq true").await, "stays");
}

async fn a_name_is_found_and_taken_in_either_unicode_form(db: &Database) {
    let client = accounts(db).await;
    people(&client, &["Jose\u{301}", "Zoë"]).await;
    assert_eq!(found(&client, "filter=userName eq \"josé\"").await, "Jose\u{301}");
    assert_eq!(found(&client, "filter=userName eq \"zoe\u{308}\"").await, "Zoë");
    assert_eq!(client.post("/Users", json!({"userName": "José"})).await.status, 409);
}

async fn etags_follow_the_applications_own_writes(db: &Database) {
    let client = accounts(db).await;
    people(&client, &["ana"]).await;
    let first = client.get("/Users/1").await;
    let tag = first.header("ETag").unwrap();
    let (cached, guarded) = (client.with("If-None-Match", tag), client.with("If-Match", tag));
    db.run("UPDATE accounts SET plan = 'paid'").await;
    assert_eq!(cached.get("/Users/1").await.status, 304);

    db.run("UPDATE accounts SET disabled = TRUE").await;
    assert_eq!(cached.get("/Users/1").await.status, 200);
    assert_eq!(guarded.put("/Users/1", first.body.clone()).await.status, 412);
    assert_eq!(guarded.patch("/Users/1", replace("active", true)).await.status, 412);
    assert_eq!(guarded.delete("/Users/1").await.status, 412);
    let fresh = client.with("If-Match", client.get("/Users/1").await.header("ETag").unwrap());
    let patched = fresh.patch("/Users/1", replace("userName", "anna")).await;
    let fresh = client.with("If-Match", patched.header("ETag").unwrap());
    assert_eq!(fresh.delete("/Users/1").await.status, 204);
}

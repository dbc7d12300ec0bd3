//! A member's `$ref`, which replies show and stores do not keep.

use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_tests::Client;
use serde_json::json;

use crate::setup::{place, replace, serve};

const URI: &str = "http://scim.test/Users/a%20b";

async fn group() -> (Client, MemoryStore, String) {
    let store = MemoryStore::new();
    let client = serve(
        Service::builder(Open).resource::<User>(store.clone()).resource::<Group>(store.clone()),
    );
    let members = json!([
        {"value": "a b", "type": "User"},
        {"value": "2", "type": "Group", "$ref": "https://elsewhere.test/2"},
        {"value": "3", "type": "Robot"},
    ]);
    let path = place(&client, "/Groups", json!({"displayName": "g", "members": members})).await;
    (client, store, path)
}

#[tokio::test]
async fn it_follows_from_the_type_and_the_base_url_unless_one_was_sent() {
    let (client, _, path) = group().await;
    let uris = client.get(&format!("{path}?attributes=members.$ref")).await.body["members"].take();
    assert_eq!(uris, json!([{"$ref": URI}, {"$ref": "https://elsewhere.test/2"}]));
    let listed = client.with("Host", "other.test").get("/Groups").await.body;
    assert_eq!(listed["Resources"][0]["members"][0]["$ref"], "http://other.test/Users/a%20b");
}

#[tokio::test]
async fn sent_back_it_changes_nothing_and_is_not_stored() {
    let (client, store, path) = group().await;
    let mut shown = client.get(&path).await.body;
    assert_eq!(client.put(&path, shown.clone()).await.body, shown);
    assert_eq!(client.patch(&path, replace("members", shown["members"].clone())).await.body, shown);
    let again = json!([{"op": "add", "path": "members", "value": shown["members"]}]);
    assert_eq!(client.patch(&path, again).await.body, shown);
    shown["displayName"] = "renamed".into();
    assert_eq!(client.put(&path, shown.clone()).await.body["members"], shown["members"]);
    let stored: Option<Group> =
        store.get(&Context::default(), shown["id"].as_str().unwrap()).await.unwrap();
    assert_eq!(stored.unwrap().members[0].reference, None);
}

#[tokio::test]
async fn a_member_can_be_removed_by_it() {
    let (client, _, path) = group().await;
    let removal = json!([{"op": "remove", "path": format!(r#"members[$ref eq "{URI}"]"#)}]);
    assert_eq!(client.patch(&path, removal).await.body["members"][0]["value"], "2");
}

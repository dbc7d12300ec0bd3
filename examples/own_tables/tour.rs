//! Requests such as an identity provider sends, and checks of the replies.

use scim_runtime::http::Request;
use scim_runtime::prelude::*;
use serde_json::{Value, json};

pub const NORTH: &str = "token-of-the-north-tenant";
pub const SOUTH: &str = "token-of-the-south-tenant";

struct Client<'a> {
    service: &'a Service,
    token: &'a str,
}

impl Client<'_> {
    async fn send(&self, method: &str, path: &str, body: Value, status: u16) -> Value {
        let request = Request::builder()
            .method(method)
            .uri(path)
            .header("Host", "scim.example.com")
            .header("Authorization", format!("Bearer {}", self.token));
        let body = if body.is_null() { String::new() } else { body.to_string() };
        let reply = self.service.handle(request.body(body.clone()).expect("a request")).await;
        println!("{} {method} {path} {body}", reply.status().as_u16());
        assert_eq!(reply.status(), status, "{}", reply.body());
        serde_json::from_str(reply.body()).unwrap_or_default()
    }

    async fn get(&self, path: &str) -> Value {
        self.send("GET", path, Value::Null, 200).await
    }

    async fn create(&self, path: &str, body: Value) -> String {
        self.send("POST", path, body, 201).await["id"].as_str().expect("an id").to_owned()
    }

    async fn patch(&self, path: &str, operations: Value, status: u16) {
        self.send("PATCH", path, json!({"Operations": operations}), status).await;
    }

    async fn find(&self, endpoint: &str, filter: &str) -> Vec<String> {
        let path = format!("{endpoint}/.search");
        texts(&self.send("POST", &path, json!({"filter": filter}), 200).await["Resources"], "id")
    }

    /// Checks who is in the group, and returns its version.
    async fn expect_members(&self, group: &str, ids: &[&str]) -> Value {
        let (group, mut ids) = (self.get(group).await, ids.to_vec());
        ids.sort_unstable();
        assert_eq!(texts(&group["members"], "value"), ids);
        group["meta"]["version"].clone()
    }
}

fn texts(list: &Value, key: &str) -> Vec<String> {
    let items = list.as_array().into_iter().flatten();
    items.filter_map(|item| item[key].as_str().map(str::to_owned)).collect()
}

pub async fn run(service: &Service) {
    let (north, south) = (Client { service, token: NORTH }, Client { service, token: SOUTH });
    let emails = json!([{"value": "ines@example.com", "type": "work"}]);
    let ines = north.create("/Users", json!({"userName": "Inês", "emails": emails})).await;
    let omar = north.create("/Users", json!({"userName": "omar", "active": true})).await;
    let wen = north.create("/Users", json!({"userName": "Wen", "active": false})).await;
    north.send("POST", "/Users", json!({"userName": "INÊS"}), 409).await;
    let stranger = south.create("/Users", json!({"userName": "Inês"})).await;

    queries(&north, &ines, &omar).await;
    members(&north, [&ines, &omar, &wen], &stranger).await;
    south.send("DELETE", &format!("/Users/{ines}"), Value::Null, 404).await;
    assert!(south.find("/Groups", "id pr").await.is_empty());
    println!("Every reply was as expected.");
}

async fn queries(client: &Client<'_>, ines: &str, omar: &str) {
    assert_eq!(client.find("/Users", r#"userName eq "INÊS""#).await, [ines]);
    let by_email = r#"emails[type eq "work"].value eq "Ines@Example.com""#;
    assert_eq!(client.find("/Users", by_email).await, [ines]);
    assert_eq!(client.find("/Users", "active ne true").await.len(), 2);
    let disable = json!([{"op": "replace", "path": "active", "value": false}]);
    client.patch(&format!("/Users/{omar}"), disable, 200).await;
    assert_eq!(client.find("/Users", "active ne true").await.len(), 3);

    let unmapped = json!({"filter": "meta.version pr"});
    let refusal = client.send("POST", "/Users/.search", unmapped, 400).await;
    assert_eq!(refusal["scimType"], "invalidFilter");

    let path = "/Users?sortBy=userName&count=2&cursor=";
    let first = client.get(path).await;
    assert_eq!(texts(&first["Resources"], "userName"), ["Inês", "omar"]);
    let cursor = first["nextCursor"].as_str().expect("a cursor");
    let second = client.get(&format!("{path}{cursor}")).await;
    assert_eq!(texts(&second["Resources"], "userName"), ["Wen"]);
    assert!(second["nextCursor"].is_null());
}

async fn members(client: &Client<'_>, [ines, omar, wen]: [&str; 3], stranger: &str) {
    let add = |id| json!({"op": "add", "path": "members", "value": [{"value": id}]});
    let remove = |filter| json!({"op": "remove", "path": format!("members[{filter}]")});
    let crew = json!({"displayName": "Crew", "members": [{"value": ines}]});
    let id = client.create("/Groups", crew.clone()).await;
    let group = format!("/Groups/{id}");

    let swap = json!([add(omar), add(wen), remove(format!("value eq {ines:?}"))]);
    client.patch(&group, swap, 204).await;
    let version = client.expect_members(&group, &[omar, wen]).await;
    assert_eq!(client.find("/Groups", &format!("members eq {omar:?}")).await, [id]);

    // A failure undoes the operations before it, and a repeat changes nothing.
    client.patch(&group, json!([add(ines), add(stranger)]), 400).await;
    client.patch(&group, json!([add(omar)]), 204).await;
    assert_eq!(client.expect_members(&group, &[omar, wen]).await, version);

    let rename = json!({"op": "replace", "path": "displayName", "value": "Night crew"});
    client.patch(&group, json!([rename, remove(format!("value ne {wen:?}"))]), 204).await;
    client.expect_members(&group, &[wen]).await;
    assert_eq!(client.find("/Groups", r#"displayName sw "NIGHT""#).await.len(), 1);

    client.send("DELETE", &format!("/Users/{wen}"), Value::Null, 204).await;
    client.expect_members(&group, &[]).await;
    client.send("PUT", &group, crew, 200).await;
    client.expect_members(&group, &[ines]).await;
}

//! GET in a bulk request, which follows references.

use scim_runtime::Limits;
use scim_runtime::prelude::*;
use scim_tests::{Client, assert_like, bulk_request};
use serde_json::{Value, json};

use crate::setup::{Contents, bulk_post, directory, place, replace, serve};

async fn tree(client: &Client, path: &str, levels: Option<usize>) -> Value {
    let reply =
        client.bulk(json!([{"method": "GET", "path": path, "maxResourceLevel": levels}])).await;
    reply.body["Operations"][0]["response"].clone()
}

/// Devices of which each has the one before as its backup. Returns their ids.
async fn chain(client: &Client, length: usize) -> Vec<String> {
    let mut ids = Vec::<String>::new();
    for n in 0..length {
        ids.push(
            client
                .create(
                    "/Devices",
                    json!({"serialNumber": format!("SERIAL{n}"), "backupIds": ids.last()}),
                )
                .await,
        );
    }
    ids
}

#[tokio::test]
async fn it_is_off_by_default() {
    let client = serve(directory::standard(Open, &MemoryStore::new()));
    let path = place(&client, "/Users", json!({"userName": "a"})).await;
    assert_like(&tree(&client, &path, None).await, json!({"status": "400", "resource": null}));
}

#[tokio::test]
async fn a_reference_in_any_position_becomes_a_child_with_its_path() {
    const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
    let client = directory();
    let user = client
        .create("/Users", json!({"userName": "a", ENTERPRISE: {"manager": {"value": "gone"}}}))
        .await;
    let peer = chain(&client, 1).await.remove(0);
    let device = json!({"serialNumber": "SERIAL", "pin": "1234", "ownerId": user, "backupIds": [peer],
        "site": {"contactId": peer}, "interfaces": [{"name": "lo"}, {"peerId": peer}]});
    let path = place(&client, "/Devices", device).await;
    let manager =
        json!({"nodePath": format!("{ENTERPRISE}:manager"), "resourceId": "gone", "status": "404"});
    let expected = json!({"nodePath": null, "resourceType": "Device", "status": "200",
        "resource": {"serialNumber": "SERIAL", "pin": null}, "children": [
        {"nodePath": "ownerId", "resourceId": user, "resourceType": "User", "resource": {"userName": "a"}, "children": [manager]},
        {"nodePath": "backupIds", "resourceId": peer, "status": "200"},
        {"nodePath": "site.contactId", "resourceType": "User", "status": "404", "resource": null},
        {"nodePath": "interfaces.peerId", "resource": {"id": peer}},
    ]});
    assert_like(&tree(&client, &path, Some(2)).await, expected);
}

#[tokio::test]
async fn a_members_type_is_found_and_read_only_references_are_not_followed() {
    let client = directory();
    let reply = client.bulk(json!([
        {"method": "GET", "path": "/Groups/bulkId:outer", "maxResourceLevel": 3},
        bulk_post("u", "/Users", json!({"userName": "a"})),
        bulk_post("inner", "/Groups", json!({"displayName": "inner"})),
        bulk_post("outer", "/Groups", json!({"displayName": "outer", "members": [{"value": "bulkId:u"}, {"value": "bulkId:inner"}]})),
    ])).await;
    let children = json!({"~set": [{"nodePath": "members", "resourceType": "User", "resource": {"groups": "*"}, "children": null},
        {"nodePath": "members", "resourceType": "Group", "status": "200"}]});
    assert_like(&reply.body["Operations"][3]["response"]["children"], children);
}

#[tokio::test]
async fn it_goes_as_deep_as_asked_up_to_the_limit() {
    let client = directory();
    let path = format!("/Devices/{}", chain(&client, 8).await[7]);
    for (levels, depth) in [(None, 1), (Some(0), 0), (Some(2), 2), (Some(5), 5)] {
        let tree = tree(&client, &path, levels).await;
        assert_eq!(
            std::iter::successors(Some(&tree), |node| node["children"].get(0)).count(),
            depth + 1
        );
    }
    let refusal = tree(&client, &path, Some(6)).await;
    assert!(
        refusal["status"] == "400" && refusal["detail"].as_str().unwrap().contains("limit of 5")
    );
}

#[tokio::test]
async fn a_resource_is_expanded_once() {
    let client = directory();
    let ids = chain(&client, 2).await;
    let path = format!("/Devices/{}", ids[0]);
    client.patch(&path, replace("backupIds", ids.clone())).await;
    let leaf = json!({"resourceId": ids[0], "resource": "*", "children": null});
    assert_like(
        &tree(&client, &path, Some(5)).await["children"],
        json!([leaf, {"resourceId": ids[1], "children": [leaf]}]),
    );
}

#[tokio::test]
async fn the_limit_on_resources_spans_the_request_and_fails_only_the_get() {
    let client = Client::directory(
        Rules::default().with_limits(Limits::default().with_bulk_get_resources(5)),
    );
    let get = json!({"method": "GET", "path": format!("/Devices/{}", chain(&client, 2).await[1])});
    let reply = client
        .bulk(json!([get, get, get, bulk_post("u", "/Users", json!({"userName": "a"}))]))
        .await;
    assert_eq!(reply.each("status"), ["200", "200", "413", "201"]);
}

#[tokio::test]
async fn a_type_that_bulk_never_returns_is_forbidden_as_a_root_and_as_a_child() {
    let client = directory();
    assert_eq!(tree(&client, "/Settings", None).await["status"], "403");
    let user = client.create("/Users", json!({"userName": "a"})).await;
    let path = place(&client, "/Devices", json!({"serialNumber": "SERIAL", "ownerId": user})).await;
    client.service.update_features("User", |features| features.with_return_on_bulk(false)).unwrap();
    assert_like(
        &tree(&client, &path, None).await["children"],
        json!([{"status": "403", "resource": null}]),
    );
}

#[tokio::test]
async fn the_parameters_of_the_request_apply_to_children() {
    let client = directory();
    let get =
        json!([{"method": "GET", "path": format!("/Devices/{}", chain(&client, 2).await[1])}]);
    let reply = client.post("/Bulk?excludedAttributes=serialNumber", bulk_request(get)).await.body;
    assert_like(
        &reply["Operations"][0]["response"]["children"],
        json!([{"resource": {"id": "*", "serialNumber": null}}]),
    );
}

#[tokio::test]
async fn a_reply_that_is_full_takes_no_more_resources_and_writes_go_on() {
    let client = Client::directory(
        Rules::default().with_limits(Limits::default().with_bulk_reply_bytes(5000)),
    );
    let user = client.create("/Users", json!({"userName": "a", "title": "x".repeat(3000)})).await;
    let get = json!({"method": "GET", "path": format!("/Users/{user}")});
    let post = json!({"method": "POST", "path": "/Users", "bulkId": "b", "data": {"userName": "b"}, "returnResource": true});
    let reply = client.bulk(json!([get, get, get, post])).await;
    assert_eq!(reply.each("status"), ["200", "200", "413", "201"]);
    assert_like(&reply.body["Operations"][3], json!({"location": "*", "response": null}));

    let device = json!({"serialNumber": "SERIAL", "label": "big", "tags": ["x".repeat(3000)]});
    let peer = client.create("/Devices", device).await;
    let interfaces = ["a", "b", "c"].map(|name| json!({"name": name, "peerId": peer}));
    let path =
        place(&client, "/Devices", json!({"serialNumber": "SWITCH", "interfaces": interfaces}))
            .await;
    assert!(tree(&client, &path, None).await["detail"].as_str().unwrap().contains("5000 bytes"));
}

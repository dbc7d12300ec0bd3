//! The order in which bulk operations run, and how each fails alone.

use scim_runtime::Limits;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_tests::{Client, assert_like};
use serde_json::{Value, json};

use crate::plain::Plain;
use crate::setup::{Contents, bulk_patch, bulk_post, directory, place, replace, serve};

/// A group that is named by its bulkId, with the resources of other operations as members.
fn group(name: &str, members: &[&str]) -> Value {
    let members: Vec<_> =
        members.iter().map(|name| json!({"value": format!("bulkId:{name}")})).collect();
    bulk_post(name, "/Groups", json!({"displayName": name, "members": members}))
}

#[tokio::test]
async fn a_chain_of_1000_sent_in_reverse_resolves() {
    let client = directory();
    let links = (0..999).map(|n| group(&n.to_string(), &[&(n + 1).to_string()]));
    let reply = client.bulk(links.chain([group("999", &[])]).collect()).await;
    assert!(reply.each("bulkId").into_iter().eq((0..1000).rev().map(|n| n.to_string())));
    assert_eq!(reply.each("status"), ["201"; 1000]);
    for pair in reply.each("id").windows(2) {
        assert_eq!(
            client.get(&format!("/Groups/{}", pair[1])).await.body["members"][0]["value"],
            pair[0]
        );
    }
}

#[tokio::test]
async fn a_cycle_of_1000_fails_whole() {
    let ring = (0..1000).map(|n| group(&n.to_string(), &[&((n + 1) % 1000).to_string()]));
    assert_eq!(directory().bulk(ring.collect()).await.each("status"), ["409"; 1000]);
}

#[tokio::test]
async fn the_earliest_ready_operation_runs_next() {
    let operations = json!([
        group("a", &["d"]),
        group("b", &["c"]),
        group("c", &[]),
        group("d", &[]),
        group("e", &[]),
        group("f", &["a", "e"])
    ]);
    assert_eq!(directory().bulk(operations).await.each("bulkId").concat(), "cbdaef");
}

#[tokio::test]
async fn operations_on_one_resource_keep_their_order_however_they_name_it() {
    let client = directory();
    let path = place(&client, "/Devices", json!({"serialNumber": "SERIAL"})).await;
    let operations = json!([
        {"method": "GET", "path": path, "bulkId": "same"},
        bulk_patch("/Devices/bulkId:same", json!([{"op": "add", "value": {"label": "1", "ownerId": "bulkId:u"}}])),
        bulk_patch(&format!("{}/", path.to_lowercase().replace('-', "%2D")), replace("label", "2")),
        bulk_post("u", "/Users", json!({"userName": "u"})),
    ]);
    assert_eq!(client.bulk(operations).await.each("status"), ["200", "201", "200", "200"]);
    assert_eq!(client.get(&path).await.body["label"], "2");
}

#[tokio::test]
async fn an_operation_on_a_forward_bulk_id_is_not_overtaken_by_one_on_the_real_id() {
    let client = directory();
    let path = place(&client, "/Devices", json!({"serialNumber": "SERIAL"})).await;
    let operations = json!([
        bulk_patch("/Devices/bulkId:same", json!([{"op": "add", "value": {"label": "1", "ownerId": "bulkId:u"}}])),
        {"method": "GET", "path": path, "bulkId": "same"},
        bulk_patch(&path, replace("label", "2")),
        bulk_post("u", "/Users", json!({"userName": "u"})),
    ]);
    assert_eq!(client.bulk(operations).await.each("status"), ["200", "201", "200", "200"]);
    assert_eq!(client.get(&path).await.body["label"], "2");
}

#[tokio::test]
async fn a_change_to_a_singleton_waits_for_its_creation() {
    let store = MemoryStore::new();
    let groups =
        Endpoint::<Group>::new(store.clone()).features(Features::default().with_singleton(true));
    let client = serve(Service::builder(Open).endpoint(groups).resource::<User>(store));
    let operations = json!([
        group("g", &["u"]),
        bulk_patch("/Groups", replace("displayName", "later")),
        bulk_post("u", "/Users", json!({"userName": "u"}))
    ]);
    assert_eq!(client.bulk(operations).await.each("status"), ["201", "201", "200"]);
}

#[tokio::test]
async fn bad_references_fail_with_all_that_depends_on_them_and_nothing_else() {
    let client = directory();
    let reply = client
        .bulk(json!([
            group("self", &["self"]),
            group("lost", &["nobody"]),
            group("fine", &[]),
            group("fine", &[]),
            group("next", &["lost"]),
            group("last", &["next", "fine"]),
            group("one", &["two"]),
            group("two", &["one"]),
            group("tail", &["two"]),
            group("user", &["fine"]),
        ]))
        .await;
    assert_eq!(
        reply.each("bulkId"),
        ["self", "lost", "fine", "fine", "next", "last", "user", "one", "two", "tail"]
    );
    assert_eq!(
        reply.each("status"),
        ["400", "400", "201", "400", "409", "409", "201", "409", "409", "409"]
    );
    for index in [0, 1, 3] {
        assert_eq!(reply.body["Operations"][index]["response"]["scimType"], "invalidValue");
    }
    assert_eq!(
        client.get("/Groups?sortBy=displayName").await.each("displayName"),
        ["fine", "user"]
    );
}

#[tokio::test]
async fn a_malformed_operation_fails_in_its_turn() {
    for (operation, status) in [
        (json!(7), "400"),
        (json!({}), "400"),
        (json!({"method": "TRACE", "path": "/Users/x"}), "400"),
        (json!({"method": "DELETE"}), "400"),
        (json!({"method": "DELETE", "path": {}}), "400"),
        (json!({"method": "PUT", "path": "/Users/x"}), "400"),
        (json!({"method": "POST", "path": "/Users", "data": {"userName": "no bulkId"}}), "400"),
        (bulk_post("x", "/Users", json!([1, 2])), "400"),
        (bulk_patch("/Users/x", json!([{"op": "twist"}])), "400"),
        (json!({"method": "GET", "path": "/Users/x", "maxResourceLevel": -1}), "400"),
        (json!({"method": "GET", "path": "/Users"}), "400"),
        (json!({"method": "DELETE", "path": "/Users"}), "405"),
        (bulk_post("x", "/Users/x", json!({"userName": "x"})), "405"),
        (bulk_post("x", "/Bulk", json!({"Operations": []})), "404"),
        (json!({"method": "DELETE", "path": "/Users/x/y"}), "404"),
    ] {
        let reply = directory().bulk(json!([group("a", &[]), operation, group("b", &["a"])])).await;
        assert_eq!(reply.each("status"), ["201", status, "201"], "{operation}");
        assert_like(
            &reply.body["Operations"][1]["response"],
            json!({"status": status, "detail": "*"}),
        );
    }
}

#[tokio::test]
async fn fail_on_errors_stops_at_that_many_failures() {
    let missing = json!({"method": "DELETE", "path": "/Users/none"});
    for (limit, ran, created) in [(0, 2, 1), (1, 2, 1), (2, 4, 2), (3, 5, 3)] {
        let client = directory();
        let operations =
            json!([group("a", &[]), missing, group("b", &[]), missing, group("c", &[])]);
        let reply =
            client.post("/Bulk", json!({"failOnErrors": limit, "Operations": operations})).await;
        assert_eq!((reply.status, reply.each("status").len()), (200, ran));
        assert_eq!(client.get("/Groups").await.body["totalResults"], created);
    }
}

#[tokio::test]
async fn a_request_past_a_limit_or_with_a_bad_envelope_runs_nothing() {
    let handler = Plain::default();
    let rules = Rules::default()
        .with_limits(Limits::default().with_bulk_operations(2).with_body_bytes(1000));
    let client: Client = serve(directory::standard(Open, &handler).rules(rules));
    let small = group("a", &[]);
    for (body, status, named) in [
        (json!({"Operations": [small, small, small]}), 413, "2 operations"),
        (json!({"Operations": [small, group(&"b".repeat(999), &[])]}), 413, "1000 bytes"),
        (json!({"Operations": [small], "failOnErrors": -1}), 400, "failOnErrors"),
        (json!([small]), 400, "object"),
    ] {
        let reply = client.post("/Bulk", body).await;
        assert!(reply.status == status && reply.detail().contains(named), "{}", reply.body);
    }
    assert!(handler.calls().is_empty());
    assert_eq!(client.get("/Bulk").await.status, 405);
    assert_eq!(client.bulk(json!([small, group("b", &[])])).await.each("status"), ["201", "201"]);
}

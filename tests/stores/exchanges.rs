//! How many exchanges with PostgreSQL a request takes, counted on the wire.

use scim_runtime::prelude::*;
use scim_sqlx::SqlStore;
use scim_tests::{Database, Relay, Reply};
use serde_json::{Value, json};

use crate::directory;

/// GET, `userName eq`, POST, PATCH, adding a member, DELETE, and a bulk request of 100 creates.
async fn counts(logs: bool) -> [usize; 7] {
    let relay = Relay::to(&Database::postgres().await.url).await;
    let store = SqlStore::connect(&format!("{}&max-connections=1", relay.url)).await.unwrap();
    if logs {
        store.consumer("test").await.unwrap();
    }
    let client = directory(&store);
    let group = format!("/Groups/{}", client.create("/Groups", json!({"displayName": "g"})).await);
    let (mut lowest, mut before) = ([usize::MAX; 7], 0);
    // The first round prepares the statements.
    for round in 0..3 {
        let mut note = |index: usize, reply: Reply| {
            assert!(reply.status < 300, "{}", reply.body);
            lowest[index] = lowest[index].min(relay.exchanges() - before);
            before = relay.exchanges();
            reply.body
        };
        let user = json!({"userName": "ana", "emails": [{"value": "ana@example.com"}]});
        let id = note(2, client.post("/Users", user).await)["id"].take();
        let path = format!("/Users/{}", id.as_str().unwrap());
        note(0, client.get(&path).await);
        note(1, client.get("/Users?filter=userName eq \"ana\"").await);
        let deactivate = json!([{"op": "replace", "path": "active", "value": false}]);
        note(3, client.patch(&path, deactivate).await);
        let add = json!([{"op": "add", "path": "members", "value": [{"value": id}]}]);
        note(4, client.patch(&group, add).await);
        note(5, client.delete(&path).await);
        let create = |n| json!({"method": "POST", "path": "/Users", "bulkId": format!("{n}"), "data": {"userName": format!("u{round}.{n}")}});
        note(6, client.bulk((0..100).map(create).collect::<Value>()).await);
    }
    assert_eq!(client.get("/Users?count=0").await.body["totalResults"], 300);
    lowest
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn no_request_takes_more_than_its_share() {
    for (logs, most) in [(false, [2, 2, 4, 6, 6, 6, 30]), (true, [2, 2, 5, 7, 7, 7, 30])] {
        let counts = counts(logs).await;
        assert!(counts.iter().zip(most).all(|(count, most)| *count <= most), "{logs}: {counts:?}");
    }
}

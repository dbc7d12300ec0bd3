//! More requests than connections.

use std::time::Duration;

use scim_sqlx::SqlStore;
use scim_tests::{Database, Relay};
use serde_json::json;

use super::{Owned, eventually, parallel_gets, retitle, user_path};
use crate::directory;

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn requests_share_the_connections_that_the_role_allows() {
    let database = Owned::new().await;
    let unaware = database.as_owner.open().await;
    let path = user_path(&directory(&unaware), "ana").await;
    database.on_reading("PERFORM pg_sleep(0.05)").await;
    database.alter_role("CONNECTION LIMIT 5").await;
    assert_eq!(parallel_gets(&directory(&unaware), &path, 12).join_all().await, [200; 12]);
    unaware.close().await;
    database.end_sessions().await;
    let aware = directory(&database.as_owner.open().await);
    assert_eq!(parallel_gets(&aware, &path, 12).join_all().await, [200; 12]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn the_url_sets_the_size_of_the_pool() {
    let database = Owned::new().await;
    let url = format!("{}&max-connections=3", database.as_owner.url);
    let store = SqlStore::connect(&url).await.unwrap().with_timeout(Duration::from_secs(600));
    let client = directory(&store);
    let path = user_path(&client, "ana").await;
    database.on_reading("PERFORM pg_sleep(0.2)").await;
    let mut reads = parallel_gets(&client, &path, 6);
    while !reads.is_empty() {
        assert!(database.waiting_for("PgSleep").await <= 2, "one is left to writes");
        assert!(reads.try_join_next().is_none_or(|status| status.unwrap() == 200));
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn connections_are_kept_from_one_request_to_the_next() {
    let relay = Relay::to(&Database::postgres().await.url).await;
    let client = directory(&SqlStore::connect(&relay.url).await.unwrap());
    let (path, opened) = (user_path(&client, "ana").await, relay.connections());
    for n in 0..20 {
        assert_eq!(client.patch(&path, retitle(n)).await.status, 200);
    }
    assert!(relay.connections() - opened < 10, "connections are not kept");
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn slow_searches_leave_room_for_writes_and_end_with_their_clients() {
    let database = Owned::new().await;
    let client = directory(&database.as_owner.open().await.with_timeout(Duration::from_secs(600)));
    let path = user_path(&client, "ana").await;
    let in_a_search = "current_setting('transaction_isolation') = 'repeatable read'";
    database.on_reading(&format!("PERFORM pg_sleep(600) WHERE {in_a_search}")).await;
    let searches = parallel_gets(&client, "/Users?filter=userName co \"n\"", 16);
    eventually("the searches to run", async || database.waiting_for("PgSleep").await == 12).await;
    client.create("/Users", json!({"userName": "bo"})).await;
    assert_eq!(client.patch(&path, retitle("read first")).await.status, 200);
    drop(searches);
    eventually("the searches to end", async || database.waiting_for("PgSleep").await == 0).await;
}

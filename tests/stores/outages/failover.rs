//! Connections that die, go silent, or lead to a standby.

use std::time::Duration;

use scim_sqlx::SqlStore;
use scim_sqlx::sqlx::postgres::PgPoolOptions;
use scim_tests::{Database, Link, Relay};
use serde_json::json;

use super::{Owned, assert_unavailable, eventually, parallel_gets, retitle, user_path};
use crate::directory;

const SHORT: Duration = Duration::from_secs(2);

async fn own_pool(url: &str) -> SqlStore {
    SqlStore::connect(&format!("{url}&max-connections=4")).await.unwrap()
}

async fn lent_pool(url: &str) -> SqlStore {
    let pool = PgPoolOptions::new().max_connections(4).connect(url).await;
    SqlStore::from_postgres(pool.unwrap()).await.unwrap()
}

macro_rules! on_both_pools {
    ($($name:ident),* $(,)?) => {
        on_both_pools!(own_pool: $($name),*);
        on_both_pools!(lent_pool: $($name),*);
    };
    ($pool:ident: $($name:ident),*) => {
        mod $pool {$(
            #[tokio::test]
            #[ignore = "needs PostgreSQL: run under .ci/postgres"]
            async fn $name() {
                super::$name(super::$pool).await
            }
        )*}
    };
}

on_both_pools!(
    an_unreachable_server_answers_503_until_it_is_back,
    idle_connections_that_went_silent_fail_no_request,
    sessions_that_the_server_ended_fail_no_request,
    busy_connections_that_went_silent_are_replaced,
    connections_to_a_standby_go_when_a_write_fails,
);

async fn an_unreachable_server_answers_503_until_it_is_back(open: impl AsyncFn(&str) -> SqlStore) {
    let relay = Relay::to(&Database::postgres().await.url).await;
    let store = open(&relay.url).await;
    let (client, hasty) = (directory(&store), directory(&store.with_timeout(SHORT)));
    let path = user_path(&client, "kept").await;
    for outage in [Link::Down, Link::Silent] {
        relay.set(outage, outage);
        let (read, write) = tokio::join!(hasty.get(&path), hasty.delete(&path));
        assert_unavailable(&read);
        assert_unavailable(&write);
        relay.set(Link::Up, Link::Up);
        assert_eq!(client.get(&path).await.body["userName"], "kept");
    }
}

async fn idle_connections_that_went_silent_fail_no_request(open: impl AsyncFn(&str) -> SqlStore) {
    let relay = Relay::to(&Database::postgres().await.url).await;
    let client = directory(&open(&relay.url).await);
    let path = user_path(&client, "kept").await;
    assert_eq!(parallel_gets(&client, &path, 12).join_all().await, [200; 12]);
    relay.set(Link::Silent, Link::Up);
    assert_eq!(client.get(&path).await.status, 200);
    relay.set(Link::Silent, Link::Up);
    client.create("/Users", json!({"userName": "new"})).await;
}

async fn sessions_that_the_server_ended_fail_no_request(open: impl AsyncFn(&str) -> SqlStore) {
    let database = Owned::new().await;
    let client = directory(&open(&database.as_owner.url).await);
    let path = user_path(&client, "kept").await;
    database.end_sessions().await;
    assert_eq!(client.get(&path).await.status, 200);
    database.end_sessions().await;
    assert_eq!(client.delete(&path).await.status, 204);
}

async fn busy_connections_that_went_silent_are_replaced(open: impl AsyncFn(&str) -> SqlStore) {
    let database = Owned::new().await;
    let relay = Relay::to(&database.as_owner.url).await;
    let store = open(&relay.url).await;
    let (client, hasty) = (directory(&store), directory(&store.with_timeout(2 * SHORT)));
    let path = user_path(&client, "kept").await;
    database.on_reading("PERFORM pg_advisory_xact_lock_shared(hashtext(current_schema()))").await;
    let lock = database.as_admin.run("SELECT pg_advisory_lock(hashtext(current_schema()))").await;
    let mut writes = tokio::task::JoinSet::new();
    for n in 0..4 {
        let client = hasty.clone();
        writes.spawn(
            async move { client.post("/Users", json!({"userName": format!("u{n}")})).await },
        );
    }
    let all_wait =
        async || database.waiting_for("advisory").await == 4 || writes.try_join_next().is_some();
    eventually("every connection to be busy", all_wait).await;
    relay.set(Link::Silent, Link::Up);
    writes.join_all().await.iter().for_each(assert_unavailable);
    drop(lock);
    assert_eq!(parallel_gets(&client, &path, 8).join_all().await, [200; 8]);
    let deleted = async || client.delete(&path).await.status == 204;
    eventually("the server to end the silent transactions", deleted).await;
}

async fn connections_to_a_standby_go_when_a_write_fails(open: impl AsyncFn(&str) -> SqlStore) {
    let database = Owned::new().await;
    let client = directory(&open(&database.as_owner.url).await);
    let path = user_path(&client, "kept").await;
    database.alter_role("SET default_transaction_read_only = on").await;
    database.end_sessions().await;
    assert_unavailable(&client.patch(&path, retitle("lost")).await);
    assert_eq!(parallel_gets(&client, &path, 12).join_all().await, [200; 12]);
    database.alter_role("RESET default_transaction_read_only").await;
    // One that was still on its way back to the pool goes with a later write.
    for attempt in 0..4 {
        let reply = client.patch(&path, retitle(attempt)).await;
        assert!(matches!(reply.status, 200 | 503), "{}", reply.body);
    }
    assert_eq!(client.patch(&path, retitle("last")).await.status, 200);
}

//! Locks that others hold, and requests that are abandoned while they hold one.

use scim_tests::Database;
use serde_json::json;
use tokio::task::JoinSet;

use super::{Owned, assert_unavailable, retitle, user_path};
use crate::directory;

scim_tests::on_both_databases!(
    writes_that_queue_for_a_lock_fail_together_and_pass_once_it_is_free,
    abandoned_requests_leave_no_lock_and_no_half_write,
);

async fn writes_that_queue_for_a_lock_fail_together_and_pass_once_it_is_free(database: &Database) {
    let client = directory(&database.open().await);
    let path = user_path(&client, "before").await;
    let lock = match database.is_sqlite() {
        true => database.run("BEGIN IMMEDIATE").await,
        false => database.run("BEGIN; SELECT FROM scim_resources FOR UPDATE").await,
    };
    let mut writes = JoinSet::new();
    for n in 0..8 {
        // SQLite's lock keeps out the writers of other resources too.
        let creates = database.is_sqlite() && n % 2 == 0;
        let (client, path) = (client.clone(), path.clone());
        writes.spawn(async move {
            match creates {
                true => client.post("/Users", json!({"userName": format!("u{n}")})).await,
                false => client.patch(&path, retitle(n)).await,
            }
        });
    }
    assert_eq!(client.get("/Users").await.body["totalResults"], 1);
    assert_unavailable(&writes.join_next().await.unwrap().unwrap());
    // One that began a wait of its own would now succeed.
    drop(lock);
    writes.join_all().await.iter().for_each(assert_unavailable);
    assert_eq!(client.patch(&path, retitle("after")).await.status, 200);
}

/// A client that hangs up has its request dropped, at any `await`.
async fn abandoned_requests_leave_no_lock_and_no_half_write(database: &Database) {
    let client = directory(&database.open().await);
    for steps in 0..120 {
        let mut request = std::pin::pin!(async {
            client.post("/Users", json!({"userName": format!("u{steps}")})).await;
        });
        let mut left = steps % 40;
        std::future::poll_fn(|context| match request.as_mut().poll(context) {
            std::task::Poll::Pending if left > 0 => {
                left -= 1;
                std::task::Poll::Pending
            }
            _ => std::task::Poll::Ready(()),
        })
        .await;
    }
    let other = directory(&database.open().await);
    other.create("/Users", json!({"userName": "from another server"})).await;
    client.create("/Users", json!({"userName": "from the same server"})).await;
    let stored = database.texts("SELECT id FROM scim_resources").await.len();
    for query in ["count=0", "count=0&filter=userName pr"] {
        assert_eq!(other.get(&format!("/Users?{query}")).await.body["totalResults"], stored);
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn a_read_that_loses_a_deadlock_is_no_conflict() {
    let database = Owned::new().await;
    let client = directory(&database.as_owner.open().await);
    let path = user_path(&client, "ana").await;
    database.on_reading("RAISE deadlock_detected").await;
    assert_unavailable(&client.get(&path).await);
    assert_unavailable(&client.get("/Users?filter=userName co \"n\"").await);
}

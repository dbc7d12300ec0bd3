//! SQLite's log, which readers keep from starting over.

use std::time::Duration;

use scim_tests::Database;
use serde_json::json;

use super::eventually;
use crate::directory;

const MIB: u64 = 1 << 20;

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_log_stays_bounded_beside_readers_that_overlap_and_then_shrinks() {
    let database = Database::sqlite().await;
    let client = directory(&database.open().await);
    let file = database.url.strip_prefix("sqlite:").unwrap().to_owned();
    let size = |suffix| std::fs::metadata(format!("{file}{suffix}")).unwrap().len();
    let readers = tokio::spawn({
        let database = database.clone();
        async move {
            let mut _snapshot;
            loop {
                _snapshot = database.run("BEGIN; SELECT count(*) FROM scim_format").await;
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        }
    });
    let (mut users, title) = (0.., "x".repeat(500_000));
    let mut create = async |title: &str| {
        let user = json!({"userName": format!("u{:?}", users.next()), "title": title});
        client.create("/Users?attributes=id", user).await;
    };
    while size("") < 56 * MIB {
        create(&title).await;
        assert!(size("-wal") < 52 * MIB, "the log grows with the import");
    }
    readers.abort();
    let shrinks = async || {
        create("small").await;
        size("-wal") <= 8 * MIB
    };
    eventually("the log to shrink", shrinks).await;
}

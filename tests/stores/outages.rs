//! A database that is busy, gone or silent answers 503, and serves again once it is back.

use std::time::Duration;

use scim_sqlx::SqlStore;
use scim_sqlx::sqlx::postgres::PgConnectOptions;
use scim_tests::{Client, Database, Reply};
use serde_json::json;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;

use crate::directory;

scim_tests::on_both_databases!(
    a_locked_database_answers_503_to_writes_until_it_is_free,
    abandoned_requests_leave_no_lock_and_no_half_write,
);

fn assert_unavailable(reply: &Reply) {
    assert_eq!((reply.status, reply.header("Retry-After")), (503, Some("1")), "{}", reply.body);
}

async fn a_locked_database_answers_503_to_writes_until_it_is_free(database: &Database) {
    let client = directory(&database.open().await);
    client.create("/Users", json!({"userName": "before"})).await;
    let lock = match database.is_sqlite() {
        true => database.run("BEGIN IMMEDIATE").await,
        false => database.run("BEGIN; LOCK scim_resources IN EXCLUSIVE MODE").await,
    };
    assert_unavailable(&client.post("/Users", json!({"userName": "during"})).await);
    assert_eq!(client.get("/Users").await.body["totalResults"], 1);
    drop(lock);
    client.create("/Users", json!({"userName": "during"})).await;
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

#[derive(Clone, Copy, PartialEq)]
enum Link {
    Up,
    Down,
    Silent,
}

/// A client whose store reaches the database through a relay, and the relay's switch.
async fn relayed(database: &Database, timeout: Duration) -> (Client, watch::Sender<Link>) {
    let options: PgConnectOptions = database.url.parse().unwrap();
    let target = format!("{}:{}", options.get_host(), options.get_port());
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = database.url.replace(&target, &listener.local_addr().unwrap().to_string());
    let (switch, link) = watch::channel(Link::Up);
    tokio::spawn(async move {
        while let Ok((mut near, _)) = listener.accept().await {
            let (mut far, mut link) = (TcpStream::connect(&target).await.unwrap(), link.clone());
            tokio::spawn(async move {
                tokio::select! {
                    biased;
                    _ = link.wait_for(|link| *link != Link::Up) => {}
                    _ = tokio::io::copy_bidirectional(&mut near, &mut far) => return,
                }
                link.wait_for(|link| *link != Link::Silent).await.ok();
            });
        }
    });
    (directory(&SqlStore::connect(&url).await.unwrap().with_timeout(timeout)), switch)
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn an_unreachable_postgres_answers_503_until_it_is_back() {
    let (client, link) = relayed(&Database::postgres().await, Duration::from_secs(4)).await;
    let path = format!("/Users/{}", client.create("/Users", json!({"userName": "kept"})).await);
    for outage in [Link::Down, Link::Silent] {
        link.send(outage).unwrap();
        let (read, write) = tokio::join!(client.get(&path), client.delete(&path));
        assert_unavailable(&read);
        assert_unavailable(&write);
        link.send(Link::Up).unwrap();
        assert_eq!(client.get(&path).await.body["userName"], "kept");
    }
}

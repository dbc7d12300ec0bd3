//! Exchanges with PostgreSQL, counted by a relay between it and the server.

use std::time::Duration;

use scim_runtime::prelude::*;
use scim_sqlx::SqlStore;
use serde_json::{Value, json};

use crate::Result;
use crate::database::{Database, Engine};
use crate::relay::Relay;
use crate::server::Server;
use crate::users::{self, FIRST};

/// Each with the most that it may take. The change log may add one to a write.
const REQUESTS: [(&str, usize); 7] = [
    ("GET a user", 2),
    ("`userName eq`", 2),
    ("POST a full user", 4),
    ("PATCH `active`", 6),
    ("Add a member", 6),
    ("DELETE a member of a group", 6),
    ("A bulk request of 1,000 creates", 300),
];
const READS: usize = 2;

/// The first rounds prepare statements, once for each connection.
const WARM_UP: usize = 2;
const ROUNDS: usize = 5;

/// Prints a table, and says whether every count is low enough.
pub async fn report(postgres: &Engine) -> Result<bool> {
    let (off, on) = (count(postgres, false).await?, count(postgres, true).await?);
    println!("\n| Exchanges with PostgreSQL | Log off | Log on | At most |\n|---|---|---|---|");
    let mut holds = true;
    for (index, (what, most)) in REQUESTS.into_iter().enumerate() {
        println!("| {what} | {} | {} | {most} |", off[index], on[index]);
        holds &= off[index] <= most && on[index] <= most + usize::from(index >= READS);
    }
    Ok(holds)
}

/// The highest count of each request.
async fn count(postgres: &Engine, logs: bool) -> Result<[usize; 7]> {
    let database = Database::new(postgres).await?;
    if logs {
        SqlStore::connect(&database.url).await?.consumer("bench").await?;
    }
    let relay = Relay::to(&database.url).await;
    let server = Server::start(&relay.url)?;
    let group = server.create("/Groups", &json!({"displayName": "Crew"}))?;
    let counted = |request: &mut dyn FnMut() -> Result| -> Result<usize> {
        let before = relay.exchanges();
        request()?;
        // What follows the reply counts too.
        std::thread::sleep(Duration::from_millis(100));
        Ok(relay.exchanges() - before)
    };
    let send = |method, path: &str, body: Value, status| {
        counted(&mut || server.send(method, path, &body, status).map(drop))
    };
    let patch =
        |path: &str, operation| send("PATCH", path, json!({"Operations": [operation]}), 200);
    let mut highest = [0; 7];
    for round in 0..WARM_UP + ROUNDS {
        let (user, mut id) = (users::full(FIRST + round), String::new());
        let post = counted(&mut || server.create("/Users", &user).map(|made| id = made))?;
        let (path, from) = (format!("/Users/{id}"), FIRST + 1000 * (round + 1));
        let member = json!({"op": "add", "path": "members", "value": [{"value": id}]});
        let bulk = users::bulk((from..from + 1000).map(users::small));
        let counts = [
            send("GET", &path, Value::Null, 200)?,
            send(
                "GET",
                &format!("/Users?filter=userName eq {}", user["userName"]),
                Value::Null,
                200,
            )?,
            post,
            patch(&path, json!({"op": "replace", "path": "active", "value": false}))?,
            patch(&format!("/Groups/{group}"), member)?,
            send("DELETE", &path, Value::Null, 204)?,
            counted(&mut || server.create_in_bulk(&bulk.to_string(), 1000))?,
        ];
        if round >= WARM_UP {
            highest = std::array::from_fn(|index| highest[index].max(counts[index]));
        }
    }
    if (database.number("SELECT count(*) FROM scim_events").await? > 0) != logs {
        return Err("the log is not as it should be".into());
    }
    Ok(highest)
}

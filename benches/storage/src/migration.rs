//! Migrating from format 1, with the server killed half-way.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::Result;
use crate::database::Database;
use crate::server::{Process, Server};
use crate::users::{self, FIRST};

/// How long the server ran until the kill, and then from its second start until it served.
pub async fn run(database: &Database, users: usize) -> Result<[Duration; 2]> {
    let start = Instant::now();
    let mut doomed = Process::start(&database.url, "scim_sqlx=info")?;
    // It fails until the tables have been changed.
    let place = "SELECT coalesce(max(resource), -1) FROM scim_upgrade WHERE pass = 'resources'";
    loop {
        match database.number(place).await {
            Ok(-1) => return Err("the migration ended before it could be killed".into()),
            Ok(done) if done >= users as i64 / 2 => break,
            _ if doomed.has_ended() => return Err("the server has stopped".into()),
            _ => tokio::time::sleep(Duration::from_millis(50)).await,
        }
    }
    drop(doomed);
    let (before, start) = (start.elapsed(), Instant::now());
    eprintln!("killed at resource {}", database.number(place).await?);
    let server = Server::on(Process::start(&database.url, "scim_sqlx=info")?)?;
    let after = start.elapsed();
    check(&server, users).map(|()| [before, after])
}

/// Every name that was decomposed or composed is found as the latter, and names are still taken.
fn check(server: &Server, users: usize) -> Result {
    for (filter, total) in [
        ("name.familyName sw \"Müller\"".to_owned(), users / 10),
        (format!("name.familyName eq \"Müller{}\"", FIRST + users - 100), 1),
    ] {
        let search = json!({"filter": filter, "count": 0});
        let found: Value =
            serde_json::from_str(&server.send("POST", "/Users/.search", &search, 200)?)?;
        if found["totalResults"] != total {
            return Err(format!("{filter} matches {}, not {total}", found["totalResults"]).into());
        }
    }
    server.send("POST", "/Users", &users::small(FIRST + users / 2), 409).map(drop)
}

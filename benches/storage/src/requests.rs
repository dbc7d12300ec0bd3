//! The requests that are timed at scale. Each checks its reply.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::Result;
use crate::database::Database;
use crate::seed::GROUP_NAME;
use crate::server::Server;
use crate::users::{self, FIRST};

pub struct Directory {
    server: Server,
    users: usize,
    members: usize,
    group: String,
    /// Cursors from all over the list, by id and by `userName`.
    cursors: [Vec<String>; 2],
    _database: Database,
}

/// Makes its request for the given round, and says how long that took.
type Request = fn(&Directory, usize) -> Result<Duration>;

const ORDERS: [&str; 2] = ["", "&sortBy=userName"];

pub const REQUESTS: [(&str, Request); 8] = [
    ("Add a member", |directory, round| {
        let member = json!([{"value": users::id(directory.outsider(round))}]);
        directory.patch_group(json!({"op": "add", "path": "members", "value": member}))
    }),
    ("Remove a member", |directory, round| {
        let path = format!("members[value eq \"{}\"]", users::id(directory.outsider(round)));
        directory.patch_group(json!({"op": "remove", "path": path}))
    }),
    ("Rename the group", |directory, round| {
        let name = format!("Everyone {round}");
        directory.patch_group(json!({"op": "replace", "path": "displayName", "value": name}))
    }),
    ("`userName eq`", |directory, round| {
        directory.look_up("userName", users::user_name(directory.user(round)))
    }),
    ("`emails[type eq \"work\"].value eq`", |directory, round| {
        let path = "emails%5Btype eq \"work\"%5D.value";
        directory.look_up(path, users::user_name(directory.user(round)))
    }),
    ("Cursor page of 100", |directory, round| directory.page(0, round)),
    ("Cursor page of 100, by `userName`", |directory, round| directory.page(1, round)),
    ("Create and delete a user", |directory, round| {
        let (server, start) = (&directory.server, Instant::now());
        let path = format!("/Users/{}", server.create("/Users", &users::small(9 * FIRST + round))?);
        server.send("DELETE", &path, &Value::Null, 204).map(|_| start.elapsed())
    }),
];

/// In milliseconds. The directories take turns, so that other load on the machine hits both alike.
pub fn medians(directories: &[Directory; 2], request: Request, rounds: usize) -> Result<[f64; 2]> {
    let mut times = [Vec::new(), Vec::new()];
    for round in 0..rounds {
        for side in [round % 2, 1 - round % 2] {
            times[side].push(request(&directories[side], round)?);
        }
    }
    Ok(times.map(|mut times| {
        times.sort_unstable();
        times.get(rounds / 2).map_or(f64::NAN, |median| median.as_secs_f64() * 1e3)
    }))
}

impl Directory {
    pub fn new(database: Database, users: usize, members: usize) -> Result<Self> {
        // A fresh process, whose memory owes nothing to the migration.
        let server = Server::start(&database.url)?;
        let named = format!("/Groups?attributes=id&filter=displayName eq \"{GROUP_NAME}\"");
        let groups: Value =
            serde_json::from_str(&server.send("GET", &named, &Value::Null, 200)?)?;
        let group = groups["Resources"][0]["id"].as_str().ok_or("no group")?.to_owned();
        let cursors = Default::default();
        let mut directory = Self { server, users, members, group, cursors, _database: database };
        eprintln!("paging through {users} users, twice");
        directory.cursors = [directory.export(ORDERS[0])?, directory.export(ORDERS[1])?];
        Ok(directory)
    }

    pub fn peak_memory(&self) -> Result<f64> {
        self.server.peak_memory()
    }

    /// Reads every user, and returns the cursors that it was given.
    fn export(&self, order: &str) -> Result<Vec<String>> {
        let (mut cursors, mut seen) = (vec![String::new()], 0);
        while let Some(cursor) = cursors.last() {
            let (page, _) =
                self.list(&format!("count=1000&cursor={cursor}{order}"), 1000, self.users)?;
            seen += 1000;
            let Some(next) = page["nextCursor"].as_str() else { break };
            cursors.push(next.to_owned());
        }
        if seen == self.users { Ok(cursors) } else { Err(format!("read {seen} users").into()) }
    }

    /// Spread evenly over the users.
    fn user(&self, round: usize) -> usize {
        FIRST + scatter(round, self.users)
    }

    fn outsider(&self, round: usize) -> usize {
        FIRST + self.members + scatter(round, self.users - self.members)
    }

    fn patch_group(&self, operation: Value) -> Result<Duration> {
        let path = format!("/Groups/{}", self.group);
        let version = || -> Result<Value> {
            let lean = format!("{path}?excludedAttributes=members");
            let group = self.server.send("GET", &lean, &Value::Null, 200)?;
            Ok(serde_json::from_str::<Value>(&group)?["meta"]["version"].take())
        };
        let (before, start) = (version()?, Instant::now());
        self.server.send("PATCH", &path, &json!({"Operations": [operation]}), 204)?;
        let elapsed = start.elapsed();
        if version()? == before { Err("the group did not change".into()) } else { Ok(elapsed) }
    }

    fn look_up(&self, path: &str, value: String) -> Result<Duration> {
        Ok(self.list(&format!("filter={path} eq \"{value}\""), 1, 1)?.1)
    }

    fn page(&self, order: usize, round: usize) -> Result<Duration> {
        let cursor = &self.cursors[order][scatter(round, self.cursors[order].len())];
        Ok(self.list(&format!("count=100&cursor={cursor}{}", ORDERS[order]), 100, self.users)?.1)
    }

    fn list(&self, query: &str, count: usize, total: usize) -> Result<(Value, Duration)> {
        let start = Instant::now();
        let text = self.server.send("GET", &format!("/Users?{query}"), &Value::Null, 200)?;
        let (elapsed, page) = (start.elapsed(), serde_json::from_str::<Value>(&text)?);
        if page["Resources"].as_array().map(Vec::len) != Some(count)
            || page["totalResults"] != total
        {
            return Err(format!("{query} did not give {count} of {total} users").into());
        }
        Ok((page, elapsed))
    }
}

/// Steps by a prime, so that it comes to each number below `limit` once.
fn scatter(round: usize, limit: usize) -> usize {
    round * 611_953 % limit
}

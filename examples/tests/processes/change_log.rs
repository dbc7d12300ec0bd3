//! `--events` and `--audit`, and the log as the whole truth about a busy directory.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::net::TcpStream;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use scim_tests::{Database, assert_like};
use serde_json::{Value, json};

use crate::at_once;
use crate::replay::{Replay, comparable};
use crate::server::{Client, Server, command};

scim_tests::on_both_databases!(every_user_and_membership_is_rebuilt_from_the_log_alone);

/// The whole lines so far.
fn lines(path: &Path) -> Vec<Value> {
    let text = fs::read_to_string(path).unwrap();
    let whole = text.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    whole.map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Writes a user, and waits until that is the file's last event.
fn caught_up(client: &Client, path: &Path, marker: &str) -> Vec<Value> {
    client.create("/Users", &json!({"userName": marker}));
    let start = Instant::now();
    loop {
        let events = lines(path);
        if events.iter().any(|event| event["after"]["userName"] == marker) {
            return events;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "no consumer wrote {marker}");
        thread::sleep(Duration::from_millis(100));
    }
}

async fn every_user_and_membership_is_rebuilt_from_the_log_alone(database: &Database) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.jsonl");
    let start =
        || Server::start(command().args(["--database", &database.url, "--events"]).arg(&path));
    let first = start();
    // So the first server has the lease, and it is the consumer that is killed.
    caught_up(&first.client, &path, "first");
    let second = start();

    let work = |clients: [&Client; 2]| at_once(4, |_| (0..40).for_each(|_| _ = act(clients)));
    work([&first.client, &second.client]);
    let doomed = first.client.clone();
    thread::scope(|scope| {
        scope.spawn(|| work([&doomed, &second.client]));
        thread::sleep(Duration::from_millis(300));
        drop(first);
    });
    let third = start();
    work([&second.client, &third.client]);

    // A write whose client hung up may still be running, so the two must agree in the end.
    for attempt in 0.. {
        let mut replay = Replay::default();
        let events = caught_up(&second.client, &path, &format!("last {attempt}"));
        events.iter().for_each(|event| replay.apply(event));
        let (resources, memberships) = everything(&third.client);
        if attempt == 5 || (&replay.resources, &replay.memberships) == (&resources, &memberships) {
            assert_eq!(replay.resources, resources);
            assert_eq!(replay.memberships, memberships);
            println!("{:?}", replay.counts);
            let kinds = ["created", "updated", "deleted", "request"];
            assert!(kinds.iter().all(|kind| replay.counts.contains_key(*kind)));
            assert!(!json!(events).to_string().contains("hush"));
            return;
        }
    }
}

fn everything(client: &Client) -> (BTreeMap<String, Value>, BTreeSet<(String, String)>) {
    let (mut resources, mut memberships) = (BTreeMap::new(), BTreeSet::new());
    for endpoint in ["/Users", "/Groups"] {
        for resource in
            client.get(&format!("{endpoint}?count=1000"))["Resources"].as_array().unwrap()
        {
            let id = resource["id"].as_str().unwrap();
            let members = resource["members"].as_array().into_iter().flatten();
            memberships.extend(members.map(|it| (id.into(), it["value"].as_str().unwrap().into())));
            resources.insert(id.to_owned(), comparable(resource));
        }
    }
    (resources, memberships)
}

/// Not from a seed, since the threads and processes would not repeat their order anyway.
fn below(bound: usize) -> usize {
    getrandom::u32().unwrap() as usize % bound
}

/// One random request. Names and targets are few, so many collide, fail or change nothing.
fn act(clients: [&Client; 2]) -> Option<()> {
    let client = clients[below(2)];
    let pick = |endpoint: &str| {
        let (_, list) =
            client.try_send("GET", &format!("{endpoint}?attributes=id"), &Value::Null)?;
        let found = list["Resources"].get(below(list["Resources"].as_array()?.len().max(1)));
        Some(found.and_then(|it| it["id"].as_str()).unwrap_or("none").to_owned())
    };
    let (user, other, group, inner) =
        (pick("/Users")?, pick("/Users")?, pick("/Groups")?, pick("/Groups")?);
    let (user_path, group_path) = (format!("/Users/{user}"), format!("/Groups/{group}"));
    let name = format!("name{}", below(40));
    let members = json!([{"value": user}, {"value": if below(2) == 0 { other } else { inner }}]);
    let patch = |op: &str, path: &str, value: Value| json!({"Operations": [{"op": op, "path": path, "value": value}]});
    let (method, path, body) = match below(20) {
        0..3 => ("POST", "/Users", json!({"userName": name, "active": true})),
        3..5 => ("POST", "/Groups", json!({"displayName": name, "members": members})),
        5..8 => ("PATCH", &*user_path, patch("replace", "active", (below(2) == 0).into())),
        8 => ("PUT", &*user_path, json!({"userName": name, "password": "hush"})),
        9..12 => ("PATCH", &*group_path, patch("add", "members", members)),
        12..14 => ("PATCH", &*group_path, patch("remove", "members", members)),
        14 => ("PATCH", &*group_path, patch("replace", "members", members)),
        15 => ("PUT", &*group_path, json!({"displayName": name, "members": members})),
        16..18 => ("DELETE", &*user_path, Value::Null),
        18 => ("DELETE", &*group_path, Value::Null),
        _ => {
            let join = patch("add", "members", json!([{"value": "bulkId:new"}]));
            let operations = json!([
                {"method": "POST", "path": "/Users", "bulkId": "new", "data": {"userName": name}},
                {"method": "PATCH", "path": group_path, "data": join},
                {"method": "DELETE", "path": user_path},
            ]);
            ("POST", "/Bulk", json!({"Operations": operations}))
        }
    };
    if below(3) == 0 {
        return hang_up(client, &format!("{method} /scim/v2{path}"), &body, below(5000) as u64);
    }
    let (status, reply) = client.try_send(method, path, &body)?;
    assert_ne!(status, 500, "{method} {path}: {reply}");
    Some(())
}

/// Sends a request and closes the connection without reading the reply.
fn hang_up(client: &Client, line: &str, body: &Value, after_microseconds: u64) -> Option<()> {
    let body = if body.is_null() { String::new() } else { body.to_string() };
    let head =
        format!("Host: test\r\nAuthorization: Bearer token\r\nContent-Length: {}", body.len());
    let mut stream = TcpStream::connect(client.url.split('/').nth(2)?).ok()?;
    stream.write_all(format!("{line} HTTP/1.1\r\n{head}\r\n\r\n{body}").as_bytes()).ok()?;
    thread::sleep(Duration::from_micros(after_microseconds));
    Some(())
}

#[test]
fn the_files_get_whole_lines_and_no_secret() {
    let folder = tempfile::tempdir().unwrap();
    let (events, audit) = (folder.path().join("events"), folder.path().join("audit"));
    fs::write(&events, format!("{{\"earlier\":1}}\n{{\"torn\":\"{}", "x".repeat(5000))).unwrap();
    fs::write(&audit, "\"not ours\"").unwrap();
    let flags = ["--database", "memory", "--events", "events", "--audit", "audit"];
    let server = Server::start(command().current_dir(&folder).args(flags));
    let user = json!({"userName": "ana", "password": "hush", "shoeSize": 39});
    server.client.create("/Users", &user);
    server.client.send("POST", "/Users", &user);

    let created = json!({"kind": "created"});
    let events = json!(caught_up(&server.client, &events, "last"));
    assert_like(&events, json!([{"earlier": 1}, created, created]));
    let audit = json!(lines(&audit));
    let request = json!({"userName": "ana", "password": "<redacted>"});
    let accepted =
        json!({"method": "POST", "status": 201, "ignored": ["shoeSize"], "request": request});
    let refused = json!({"status": 409, "scimType": "uniqueness"});
    assert_like(&audit, json!(["not ours", accepted, refused, {"status": 201}]));
    assert!(audit[2]["detail"].is_string() && !format!("{events}{audit}").contains("hush"));
}

#[test]
fn a_file_that_cannot_be_written_ends_it_before_the_log_is_on() {
    let folder = tempfile::tempdir().unwrap();
    for flag in ["--events", "--audit"] {
        let output = command().current_dir(&folder).args([flag, "missing/file"]).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot open missing/file"));
    }
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_every_event_written_and_the_next_server_goes_on_from_there() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["ana", "bo"] {
        let mut server = Server::start(command().current_dir(&folder).args(["--events", "events"]));
        server.client.create("/Users", &json!({"userName": name}));
        server.signal("-TERM");
        assert!(server.process.wait().unwrap().success());
    }
    let events = lines(&folder.path().join("events"));
    let mut names: Vec<_> = events.iter().map(|event| &event["after"]["userName"]).collect();
    names.dedup();
    assert_eq!(names, ["ana", "bo"]);
}

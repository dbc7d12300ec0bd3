//! What only real processes show: several servers on one database, a crash, and signals.

mod change_log;
mod command_line;
mod replay;
mod server;

use std::collections::BTreeSet;
use std::sync::{Barrier, mpsc};
use std::thread;

use scim_tests::Database;
use serde_json::{Value, json};

use crate::server::Server;

scim_tests::on_both_databases!(
    parallel_member_additions_through_two_servers_all_remain,
    one_of_sixteen_equal_creations_through_two_servers_wins,
    what_was_acknowledged_survives_a_kill,
);

/// Runs `work` on `count` threads that start together.
fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let start = Barrier::new(count);
    let work = &|number| {
        start.wait();
        work(number)
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|number| scope.spawn(move || work(number))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// Both find the database empty, and both want to migrate it.
fn two_servers(database: &Database) -> Vec<Server> {
    at_once(2, |_| Server::on(&database.url))
}

fn add_member(value: &str) -> Value {
    json!({"Operations": [{"op": "add", "path": "members", "value": [{"value": value}]}]})
}

fn texts(list: &Value, key: &str) -> BTreeSet<String> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().to_owned()).collect()
}

async fn parallel_member_additions_through_two_servers_all_remain(database: &Database) {
    let servers = two_servers(database);
    let group = servers[0].client.create("/Groups", &json!({"displayName": "Crowd"}));
    let statuses = at_once(200, |number| {
        servers[number % 2].client.send("PATCH", &group, &add_member(&number.to_string())).0
    });
    assert_eq!(statuses, [200; 200]);
    for server in &servers {
        let group = server.client.get(&group);
        assert_eq!(texts(&group["members"], "value"), (0..200).map(|n| n.to_string()).collect());
        assert_eq!(group["meta"]["version"], "W/\"201\"");
    }
}

async fn one_of_sixteen_equal_creations_through_two_servers_wins(database: &Database) {
    let servers = two_servers(database);
    for round in 0..5 {
        let user = json!({"userName": format!("twin{round}")});
        let mut statuses = at_once(16, |n| servers[n % 2].client.send("POST", "/Users", &user).0);
        statuses.sort_unstable();
        assert_eq!(statuses, [&[201][..], &[409; 15]].concat());
    }
    assert_eq!(servers[1].client.get("/Users?count=1")["totalResults"], 5);
}

async fn what_was_acknowledged_survives_a_kill(database: &Database) {
    let server = Server::on(&database.url);
    let group = server.client.create("/Groups", &json!({"displayName": "Crowd"}));
    let (acknowledge, acknowledgements) = mpsc::channel();
    for writer in 0..4 {
        let (client, group, acknowledge) =
            (server.client.clone(), group.clone(), acknowledge.clone());
        thread::spawn(move || {
            (0..).try_for_each(|number| {
                let user = json!({"userName": format!("w{writer}-{number}")});
                let (_, user) = client.try_send("POST", "/Users", &user)?;
                let id = user["id"].as_str()?;
                let (status, _) = client.try_send("PATCH", &group, &add_member(id))?;
                acknowledge.send((status == 200).then(|| id.to_owned())?).ok()
            })
        });
    }
    drop(acknowledge);
    let mut acknowledged: BTreeSet<String> = acknowledgements.iter().take(40).collect();
    assert_eq!(acknowledged.len(), 40);
    drop(server);
    acknowledged.extend(acknowledgements);

    let server = Server::on(&database.url);
    let users = texts(&server.client.get("/Users?count=1000")["Resources"], "id");
    assert!(users.is_superset(&acknowledged));
    assert!(texts(&server.client.get(&group)["members"], "value").is_superset(&acknowledged));
    // What was cut short is whole or absent.
    for query in ["count=0", "count=0&filter=userName%20pr"] {
        assert_eq!(server.client.get(&format!("/Users?{query}"))["totalResults"], users.len());
    }
}

//! Parallel requests lose nothing.

use std::collections::BTreeSet;
use std::sync::Mutex;

use scim_runtime::model::Group;
use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use scim_tests::Client;
use serde_json::json;
use tokio::task::{JoinSet, yield_now};

use crate::plain::Plain;
use crate::setup::{directory, place, replace, serve};

async fn add_200_members(clients: &[Client], path: &str) {
    let mut additions = JoinSet::new();
    for n in 0..200 {
        let (client, path) = (clients[n % clients.len()].clone(), path.to_owned());
        let add = json!([{"op": "add", "path": "members", "value": [{"value": format!("u{n}")}]}]);
        additions.spawn(async move { client.patch(&path, add).await.status });
    }
    assert_eq!(additions.join_all().await, [200; 200]);
    let group = clients[0].get(path).await.body;
    let members =
        group["members"].as_array().unwrap().iter().map(|member| member["value"].as_str());
    assert_eq!(members.collect::<BTreeSet<_>>().len(), 200);
}

fn writes(handler: &Plain) -> usize {
    handler.calls().iter().filter(|call| *call == "replace").count()
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn parallel_additions_through_one_service_all_remain_with_no_retry() {
    let handler = Plain::default();
    let client = serve(directory::standard(Open, &handler));
    let path = place(&client, "/Groups", json!({"displayName": "g"})).await;
    add_200_members(&[client], &path).await;
    assert_eq!(writes(&handler), 200);
}

#[tokio::test]
async fn parallel_additions_through_two_services_on_one_handler_all_remain_by_retrying() {
    let handler = Plain::default();
    let clients = [(); 2].map(|()| serve(directory::standard(Open, &handler)));
    let path = place(&clients[0], "/Groups", json!({"displayName": "g"})).await;
    add_200_members(&clients, &path).await;
    assert!(writes(&handler) > 200, "the services never met");
}

/// One group with no version, and a `replace` that fails as it is told to.
struct Unversioned(Mutex<Group>, Option<Error>);

impl Handler<Group> for Unversioned {
    async fn get(&self, _: &Context, _: &str) -> Result<Option<Group>> {
        Ok(Some(self.0.lock().unwrap().clone()))
    }

    async fn replace(&self, _: &Context, _: &str, group: Group, _: Option<&str>) -> Result<Group> {
        yield_now().await;
        self.1.clone().map_or(Ok(()), Err)?;
        *self.0.lock().unwrap() = group.clone();
        Ok(group)
    }
}

fn unversioned(failure: Option<Error>) -> Client {
    serve(Service::builder(Open).resource(Unversioned(Mutex::default(), failure)))
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn within_one_service_even_a_handler_with_no_versions_loses_nothing() {
    add_200_members(&[unversioned(None)], "/Groups/g").await;
}

#[tokio::test]
async fn endless_conflicts_end_in_a_503() {
    let reply = unversioned(Some(Error::version_conflict()))
        .patch("/Groups/g", replace("displayName", "x"))
        .await;
    assert_eq!((reply.status, reply.header("retry-after")), (503, Some("1")));
}

#[tokio::test]
async fn a_request_that_is_dropped_halfway_does_not_block_the_next() {
    let client = unversioned(None);
    tokio::select! {
        biased;
        _ = client.patch("/Groups/g", replace("displayName", "dropped")) => panic!("it did not wait"),
        () = async {} => {}
    }
    assert_eq!(
        client.patch("/Groups/g", replace("displayName", "next")).await.body["displayName"],
        "next"
    );
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn of_16_parallel_creations_of_one_name_exactly_one_succeeds() {
    let (client, mut creations) = (directory(), JoinSet::new());
    for name in ["åsa", "ÅSA"].repeat(8) {
        let client = client.clone();
        creations.spawn(async move { client.post("/Users", json!({"userName": name})).await });
    }
    let replies = creations.join_all().await;
    let count = |outcome| replies.iter().filter(|reply| reply.outcome() == outcome).count();
    assert_eq!((count((201, "")), count((409, "uniqueness"))), (1, 15));
    assert_eq!(client.get("/Users").await.body["totalResults"], 1);
}

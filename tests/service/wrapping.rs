//! Handlers around other handlers.

use std::sync::Arc;

use scim_runtime::model::Group;
use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use serde_json::json;

use crate::logs::logged;
use crate::setup::{place, replace, serve};

struct Undeletable<H>(H);

impl<H: Handler<Group>> Handler<Group> for Undeletable<H> {
    fn wrapped(&self) -> Option<&impl Handler<Group>> {
        Some(&self.0)
    }

    async fn delete(&self, _: &Context, _: &str, _: Option<&str>) -> Result<()> {
        Err(Error::forbidden("groups stay"))
    }
}

fn unique_names(handler: impl Handler<Group>) -> scim_tests::Client {
    serve(Service::builder(Open).endpoint(Endpoint::new(handler).unique(Group::DISPLAY_NAME)))
}

#[tokio::test]
async fn all_that_a_wrapper_leaves_out_is_forwarded() {
    let client = unique_names(Arc::new(Undeletable(Arc::new(MemoryStore::new()))));
    let members: Vec<_> = (0..1001).map(|id| json!({"value": id.to_string()})).collect();
    let path = place(&client, "/Groups", json!({"displayName": "g", "members": members})).await;
    assert_eq!(client.post("/Groups", json!({"displayName": "G"})).await.status, 409);
    // Only the store's visitor answers 204.
    assert_eq!(client.patch(&path, replace("displayName", "h")).await.status, 204);
    assert_eq!(client.put(&path, json!({"displayName": "i"})).await.status, 200);
    assert_eq!(client.delete(&path).await.status, 403);
    assert_eq!(client.get("/Groups").await.body["Resources"][0]["displayName"], "i");
}

#[tokio::test]
async fn a_unique_that_no_handler_takes_up_is_named_in_a_warning() {
    struct Forgetful;
    impl Handler<Group> for Forgetful {}
    let log = logged(async { drop(unique_names(Undeletable(Forgetful))) }).await;
    assert!(["WARN", "Group", "displayName"].iter().all(|word| log.contains(word)), "{log}");
    assert_eq!(logged(async { drop(unique_names(Undeletable(MemoryStore::new()))) }).await, "");
}

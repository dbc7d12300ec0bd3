//! Writes that take several statements, or long enough to lose a race.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scim_runtime::model::Group;
use scim_runtime::prelude::*;
use scim_tests::{Client, Database};
use serde_json::{Value, json};

use crate::{directory, found, serving};

scim_tests::on_both_databases!(
    every_row_of_a_large_resource_is_written,
    a_slow_put_gets_through_a_stream_of_adds,
    a_reservation_that_is_never_used_runs_out,
);

fn values(count: usize) -> Value {
    (0..count).map(|number| json!({"value": format!("v{number}")})).collect()
}

fn add(member: &str) -> Value {
    json!([{"op": "add", "path": "members", "value": [{"value": member}]}])
}

async fn every_row_of_a_large_resource_is_written(database: &Database) {
    let client = directory(&database.open().await);
    client.create("/Users", json!({"userName": "first"})).await;
    let id = client.create("/Users", json!({"userName": "many", "emails": values(10_500)})).await;
    let filter = r#"emails[value eq "v0"] and emails[value eq "v10499"]"#;
    assert_eq!(found(&client, "/Users", filter, "userName").await, ["many"]);
    assert_eq!(client.get("/Users?count=0").await.body["totalResults"], 2);
    assert_eq!(client.delete(&format!("/Users/{id}")).await.status, 204);
    assert_eq!(database.texts("SELECT 'row' FROM scim_values").await.len(), 1);
}

/// Has another server add a member between each attempt's read and its write.
struct Interrupts {
    other: Client,
    attempts: Arc<AtomicUsize>,
}

impl Validator<Group> for Interrupts {
    async fn validate(
        &self,
        _: &Context,
        proposal: Proposal<'_, Group>,
        _: &mut Report<'_, Group>,
    ) -> scim_runtime::Result<()> {
        let Some(id) = proposal.before().and_then(|group| group.id()) else { return Ok(()) };
        let attempt = self.attempts.fetch_add(1, Ordering::Relaxed);
        assert!(attempt < 5, "it keeps losing");
        let (other, path) = (self.other.clone(), format!("/Groups/{id}"));
        let add =
            tokio::spawn(async move { other.patch(&path, add(&format!("add {attempt}"))).await });
        if attempt == 0 {
            add.await.unwrap();
        } else {
            tokio::time::timeout(std::time::Duration::from_millis(300), add).await.ok();
        }
        Ok(())
    }
}

async fn a_slow_put_gets_through_a_stream_of_adds(database: &Database) {
    let (other, attempts) =
        (serving(Endpoint::<Group>::new(database.open().await)), Arc::default());
    let interrupts = Interrupts { other: other.clone(), attempts: Arc::clone(&attempts) };
    let client = serving(Endpoint::new(database.open().await).validator(interrupts));
    let path = format!("/Groups/{}", client.create("/Groups", json!({"displayName": "All"})).await);
    let reply = client.put(&path, json!({"displayName": "All", "members": values(1000)})).await;
    assert_eq!(reply.status, 200);
    // The add that was held back is not lost. This one takes its turn behind it.
    assert_eq!(other.patch(&path, add("last")).await.status, 204);
    let held_back = format!("members[value eq \"add {}\"]", attempts.load(Ordering::Relaxed) - 1);
    assert_eq!(found(&client, "/Groups", &held_back, "displayName").await, ["All"]);
    assert!(found(&client, "/Groups", "members[value eq \"add 0\"]", "id").await.is_empty());
}

async fn a_reservation_that_is_never_used_runs_out(database: &Database) {
    let client = directory(&database.open().await);
    let path = format!("/Groups/{}", client.create("/Groups", json!({"displayName": "All"})).await);
    database.run("UPDATE scim_resources SET reserved_by = 2, reserved_for = 100").await;
    assert_eq!(client.patch(&path, add("ana")).await.status, 200);
    assert_eq!(database.texts("SELECT CAST(reserved_by AS TEXT) FROM scim_resources").await, ["0"]);
}

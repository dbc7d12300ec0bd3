//! The change log, and the other calls that an application makes on a store.

mod admin;
mod changed_structs;
mod passwords;
mod running;
mod typed;

use scim_runtime::prelude::*;
use scim_runtime::store_suite::EventCheck;
use scim_tests::{Client, Database, TOKEN, drain};

/// A client of the full directory on `store`.
fn client(store: &impl directory::Store) -> Client {
    Client::new(directory::full(BearerToken::new(TOKEN), store).build().unwrap())
}

#[tokio::test]
async fn memory_passes_every_check_of_events() {
    for check in EventCheck::all() {
        check.run(&MemoryStore::new()).await;
    }
}

#[tokio::test]
async fn sqlite_passes_every_check_of_events() {
    for check in EventCheck::all() {
        let database = Database::sqlite().await;
        check.run(&database.open().await).await;
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn postgres_passes_every_check_of_events() {
    for check in EventCheck::all() {
        check.run(&Database::postgres().await.open().await).await;
    }
}

//! Random filters, sorts and pages give the same replies in SQL as in memory.
//!
//! `PROPTEST_CASES` sets the number of data sets; each meets 40 queries.

mod sample;
mod strategies;

use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_sqlx::{Indexes, SqlStore};
use scim_tests::Database;
use serde_json::{Value, json};

use self::sample::Sample;
use self::strategies::{body, search};
use crate::serving;

scim_tests::on_both_databases!(
    every_shape_of_attribute_is_queried_as_in_memory,
    attributes_without_an_index_are_queried_as_in_memory,
    members_are_queried_as_in_memory,
    a_users_groups_are_queried_as_in_memory,
);

async fn every_shape_of_attribute_is_queried_as_in_memory(database: &Database) {
    agree::<Sample>(database.open().await, &[]).await;
}

async fn attributes_without_an_index_are_queried_as_in_memory(database: &Database) {
    let store = database.open().await.with_indexes(Indexes::<User>::lookups());
    agree::<User>(store, &["userName", "title", "name", "active", "groups", "emails"]).await;
}

async fn members_are_queried_as_in_memory(database: &Database) {
    agree::<Group>(database.open().await, &[]).await;
}

async fn a_users_groups_are_queried_as_in_memory(database: &Database) {
    agree::<User>(database.open().await, &["userName", "groups", "emails"]).await;
}

/// Answers queries with the engine, from resources that are fixed.
struct InMemory<R>(Vec<R>);

impl<R: ScimResource> Handler<R> for InMemory<R> {
    async fn list(&self, _: &Context, query: &Query<R>) -> scim_runtime::Result<Page<R>> {
        Ok(query.apply(self.0.iter().cloned()))
    }
}

/// Uses the attributes in `only`, or else all.
async fn agree<R: ScimResource>(store: SqlStore, only: &'static [&'static str]) {
    let cases = std::env::var("PROPTEST_CASES").map_or(12, |cases| cases.parse().unwrap());
    let config =
        Config { cases, failure_persistence: None, max_shrink_time: 30_000, ..Config::default() };
    let resources = vec((body(R::descriptor(), only), body(R::descriptor(), only)), 6..14);
    let groups = vec((body(Group::descriptor(), &["displayName"]), any::<u16>()), 0..4);
    let inputs = (resources, groups, vec(search(R::descriptor(), only), 40));
    let (runtime, telling) = (tokio::runtime::Handle::current(), AtomicUsize::new(0));
    let outcome = tokio::task::block_in_place(|| {
        TestRunner::new(config).run(&inputs, |(resources, groups, searches)| {
            runtime.block_on(async {
                let stored = fill::<R>(&store, resources, groups).await;
                let count = compare(&store, &stored, searches).await;
                for id in stored.iter().filter_map(R::id) {
                    Handler::<R>::delete(&store, &Context::default(), id, None).await.unwrap();
                }
                count.map(|count| _ = telling.fetch_add(count, Ordering::Relaxed))
            })
        })
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(telling.into_inner() >= 4 * cases as usize, "too few filters told resources apart");
}

/// Creates each resource from its first body and replaces every other one by its second.
async fn fill<R: ScimResource>(
    store: &SqlStore,
    resources: Vec<(Value, Value)>,
    groups: Vec<(Value, u16)>,
) -> Vec<R> {
    let (client, mut ids) = (serving(Endpoint::<R>::new(store.clone())), Vec::new());
    for (index, (first, second)) in resources.into_iter().enumerate() {
        let reply = client.post(R::ENDPOINT, first).await;
        assert!(matches!(reply.status, 201 | 409), "{}", reply.body);
        ids.extend(reply.body["id"].as_str().map(str::to_owned));
        if let Some(id) = ids.last().filter(|_| index % 2 == 0) {
            client.put(&format!("{}/{id}", R::ENDPOINT), second).await;
        }
    }
    for (mut group, chosen) in groups.into_iter().filter(|_| R::SCHEMA == User::SCHEMA) {
        let members = ids.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1);
        group["members"] = members.map(|(_, id)| json!({"value": id})).collect();
        serving(Endpoint::<Group>::new(store.clone())).create("/Groups", group).await;
    }
    let mut stored = Vec::new();
    for id in ids {
        stored.push(store.get(&Context::default(), &id).await.unwrap().expect("it was created"));
    }
    stored
}

/// Follows each search to its last page. Returns how many matched some resources but not all.
async fn compare<R: ScimResource>(
    store: &SqlStore,
    stored: &[R],
    searches: Vec<Value>,
) -> Result<usize, TestCaseError> {
    let sql = serving(Endpoint::<R>::new(store.clone()));
    let memory = serving(Endpoint::new(InMemory(stored.to_vec())));
    let (path, mut telling) = (format!("{}/.search", R::ENDPOINT), 0);
    for mut search in searches {
        if let Some(filter) = search["filter"].as_str() {
            search["filter"] = with_stored_values(filter, stored).into();
        }
        let total = loop {
            let expected = memory.post(&path, search.clone()).await;
            prop_assert_eq!(expected.status, 200, "{}: {}", search, expected.body);
            let actual = sql.post(&path, search.clone()).await;
            prop_assert_eq!(&actual.body, &expected.body, "{}", search);
            let cursor = &expected.body["nextCursor"];
            // Pages of none never reach the end.
            if cursor.is_null() || search["count"] == 0 {
                break expected.body["totalResults"].clone();
            }
            search["cursor"] = cursor.clone();
        };
        telling += usize::from(total != 0 && total != stored.len());
    }
    Ok(telling)
}

/// Fills in the values that only the store knows.
fn with_stored_values<R: ScimResource>(filter: &str, stored: &[R]) -> String {
    let middle = &stored[stored.len() / 2];
    let groups = stored.iter().filter_map(|r| (r as &dyn std::any::Any).downcast_ref::<User>());
    let group = groups.flat_map(|user| &user.groups).find_map(|group| group.value.clone());
    filter
        .replace(strategies::AN_ID, middle.id().unwrap())
        .replace(strategies::A_GROUP, &group.unwrap_or_default().to_uppercase())
        .replace(strategies::A_TIME, &middle.meta().unwrap().last_modified.unwrap().to_string())
}

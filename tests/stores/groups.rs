//! Members as rows.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use scim_runtime::model::Group;
use scim_runtime::prelude::*;
use scim_sqlx::SqlStore;
use scim_tests::{Client, Database, Reply};
use serde_json::{Value, json};

use crate::{directory, serving};

scim_tests::on_both_databases!(
    members_that_a_request_does_not_name_are_not_read,
    random_member_patches_do_what_they_do_to_the_whole_group,
    a_validator_sees_every_member_and_may_use_the_store,
    unique_members_are_in_one_group_at_most,
    groups_that_contain_each_other_can_be_deleted_at_once,
);

fn group(name: &str, members: impl IntoIterator<Item: ToString>) -> Value {
    let members: Vec<_> = members.into_iter().map(|id| json!({"value": id.to_string()})).collect();
    json!({"displayName": name, "members": members})
}

fn add(member: &str) -> Value {
    json!([{"op": "add", "path": "members", "value": [{"value": member}]}])
}

async fn members_that_a_request_does_not_name_are_not_read(database: &Database) {
    let client = directory(&database.open().await);
    let path = format!("/Groups/{}", client.create("/Groups", group("All", 0..1100)).await);
    database.run("UPDATE scim_members SET body = 'unreadable' WHERE target = '500'").await;
    assert_eq!(client.get(&path).await.status, 500, "reading that member must show");

    for operations in [
        add("new"),
        json!([{"op": "remove", "path": "members[value eq \"7\"]"}]),
        json!([{"op": "Remove", "path": "members", "value": [{"value": "8"}, {"value": "9"}]}]),
        json!([{"op": "replace", "path": "members[value eq \"3\"].display", "value": "Three"}]),
        json!([{"op": "replace", "value": {"displayName": "Everyone"}}]),
    ] {
        assert_eq!(client.patch(&path, operations.clone()).await.status, 204, "{operations}");
    }
    let lean = client.get(&format!("{path}?excludedAttributes=members")).await;
    assert_eq!(lean.body["meta"]["version"], "W/\"6\"");
    let list = client.get("/Groups?attributes=displayName&filter=members[value eq \"new\"]").await;
    assert_eq!(list.body["Resources"][0]["displayName"], "Everyone");
}

fn operation() -> impl Strategy<Value = Value> {
    let value = || select(&["a", "A", "b", "c", "d", "e", "ß", "SS", "\0"]);
    let member =
        (proptest::option::weighted(0.9, value()), proptest::option::of(select(&["x", "y"])))
            .prop_map(|(value, display)| json!({"value": value, "display": display}));
    let filter = (value(), value(), 0..5).prop_map(|(one, other, shape)| {
        let (one, other) = (json!(one), json!(other));
        match shape {
            0 => format!("value eq {one} or value eq {other}"),
            1 => format!("display eq \"x\" and value eq {one}"),
            2 => format!("value eq {one} or display eq \"y\""),
            _ => format!("value eq {one}"),
        }
    });
    let op = || select(&["add", "replace"]);
    prop_oneof![
        4 => vec(member.clone(), 0..3).prop_map(|v| json!({"op": "add", "path": "members", "value": v})),
        1 => vec(member.clone(), 0..7).prop_map(|v| json!({"op": "replace", "path": "members", "value": v})),
        4 => (filter.clone(), select(&["", "", ".display"]))
            .prop_map(|(f, sub)| json!({"op": "remove", "path": format!("members[{f}]{sub}")})),
        2 => (op(), filter.clone(), select(&["display", "type", "value"]))
            .prop_map(|(op, f, sub)| json!({"op": op, "path": format!("members[{f}].{sub}"), "value": "y"})),
        1 => (op(), filter, member)
            .prop_map(|(op, f, v)| json!({"op": op, "path": format!("members[{f}]"), "value": v})),
    ]
}

async fn random_member_patches_do_what_they_do_to_the_whole_group(database: &Database) {
    /// Makes a store load every member.
    struct SeesAll;

    impl Validator<Group> for SeesAll {
        async fn validate(
            &self,
            _: &Context,
            _: Proposal<'_, Group>,
            _: &mut Report<'_, Group>,
        ) -> scim_runtime::Result<()> {
            Ok(())
        }
    }

    async fn serve(groups: Endpoint<Group>, rules: &Rules) -> (Client, String) {
        let service = Service::builder(Open).endpoint(groups).rules(rules.clone());
        let client = Client::new(service.build().unwrap());
        let mut body = group("Crew", ["a", "b", "c", "d"]);
        body["schemas"] = json!([Group::SCHEMA]);
        let path = format!("/Groups/{}", client.create("/Groups", body).await);
        (client, path)
    }
    let essence = |Reply { status, body, .. }| {
        json!([status, body["detail"], body["members"], body["meta"]["version"]])
    };
    let (store, mut runner) = (database.open().await, TestRunner::default());
    for rules in [Rules::interop(), Rules::rfc(), Rules::scim_sdk()] {
        let (sql, sql_path) = serve(Endpoint::new(store.clone()), &rules).await;
        let (memory, memory_path) = serve(Endpoint::new(MemoryStore::new()), &rules).await;
        let (whole, whole_path) =
            serve(Endpoint::new(MemoryStore::new()).validator(SeesAll), &rules).await;
        for _ in 0..250 {
            let operations = json!(vec(operation(), 1..4).new_tree(&mut runner).unwrap().current());
            let before = memory.get(&memory_path).await.body["members"].take();
            let expected = essence(whole.patch(&whole_path, operations.clone()).await);
            for (client, path) in [(&sql, &sql_path), (&memory, &memory_path)] {
                let reply = client.patch(path, operations.clone()).await;
                assert_eq!(essence(reply), expected, "{operations} on {before}");
            }
        }
    }
}

async fn a_validator_sees_every_member_and_may_use_the_store(database: &Database) {
    struct AtMostFive(SqlStore);

    impl Validator<Group> for AtMostFive {
        async fn validate(
            &self,
            context: &Context,
            proposal: Proposal<'_, Group>,
            _: &mut Report<'_, Group>,
        ) -> scim_runtime::Result<()> {
            self.0
                .create(context, Group { display_name: "Audit".into(), ..Group::default() })
                .await?;
            match proposal.after().map(|group| group.members.len()) {
                Some(6..) => Err(scim_runtime::Error::forbidden("the group is full")),
                _ => Ok(()),
            }
        }
    }

    let store = database.open().await;
    let client = serving(Endpoint::new(store.clone()).validator(AtMostFive(store)));
    let path = format!("/Groups/{}", client.create("/Groups", group("Few", 0..4)).await);
    assert_eq!(client.patch(&path, add("fifth")).await.status, 200);
    assert_eq!(client.patch(&path, add("sixth")).await.status, 403);
}

async fn unique_members_are_in_one_group_at_most(database: &Database) {
    let client = serving(Endpoint::<Group>::new(database.open().await).unique(Group::MEMBERS));
    let first = format!("/Groups/{}", client.create("/Groups", group("First", 0..9)).await);
    let second = format!("/Groups/{}", client.create("/Groups", group("Second", 10..12)).await);
    assert_eq!(client.patch(&first, add("9")).await.status, 200);
    assert_eq!(client.patch(&second, add("0")).await.outcome(), (409, "uniqueness"));
}

/// Each deletion wants the other's row, so PostgreSQL may have to undo one.
async fn groups_that_contain_each_other_can_be_deleted_at_once(database: &Database) {
    let client = directory(&database.open().await);
    for _ in 0..3 {
        let one = client.create("/Groups", group("One", 0..0)).await;
        let other = client.create("/Groups", group("Other", [&one])).await;
        let paths = [&one, &other].map(|id| format!("/Groups/{id}"));
        assert_eq!(client.patch(&paths[0], add(&other)).await.status, 200);
        let (first, second) = tokio::join!(client.delete(&paths[0]), client.delete(&paths[1]));
        assert_eq!((first.status, second.status), (204, 204));
    }
    assert!(database.texts("SELECT body FROM scim_members").await.is_empty());
}

//! What the log says about each kind of change.

use std::collections::BTreeSet;

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::client::{Client, Subject, add_member, references, replace};
use super::consumers::{drain, register};
use crate::events::{ChangeLog, Consumer, Event};
use crate::model::{Group, User};
use crate::service::{Context, Handler, Identity};

/// The new events, each as its kind and id, or as its group, cause, additions and removals.
async fn outline(consumer: &mut Consumer) -> Value {
    let line = |event: &Event| {
        let json = json!(event);
        let sorted = |ids: &[String]| ids.iter().cloned().collect::<BTreeSet<_>>();
        match json["kind"].as_str() {
            Some("members") => json!([
                json["resourceId"],
                json["cause"],
                sorted(event.members_added()),
                sorted(event.members_removed()),
            ]),
            kind => json!([kind, json["resourceId"]]),
        }
    };
    drain(consumer).await.iter().map(line).collect()
}

pub(super) async fn resources(client: &Client, store: &impl ChangeLog) {
    let mut log = register(store, "log").await;
    let user = client.create("/Users", json!({"userName": "ana", "active": true})).await;
    let first = stored_part(client.get(&user.path).await);
    client.patch(200, &user.path, replace("active", true)).await;
    client.expect(200, &format!("PUT {}", user.path), first.clone()).await;
    client.expect(409, "POST /Users", json!({"userName": "ANA"})).await;
    client.patch(400, &user.path, replace("active", 7)).await;
    let second = stored_part(client.patch(200, &user.path, replace("active", false)).await);
    client.delete(&user.path).await;

    let events = drain(&mut log).await;
    let seen = events.iter().map(|event| {
        assert_eq!((event.resource_type(), event.resource_id()), ("User", &*user.id));
        let [before, after] =
            [event.before(), event.after()].map(|it| it.cloned().map(stored_part));
        json!([json!(event)["kind"], before, after, event.is_user_deactivated_or_deleted()])
    });
    let expected = json!([
        ["created", null, first, false],
        ["updated", first, second, true],
        ["deleted", second, null, true],
    ]);
    assert_eq!(seen.collect::<Value>(), expected);
}

/// Only a service knows a resource's URL.
fn stored_part(mut resource: Value) -> Value {
    resource["meta"]["location"].take();
    resource
}

pub(super) async fn secrets(client: &Client, store: &impl ChangeLog) {
    let mut log = register(store, "log").await;
    let user = client.create("/Users", json!({"userName": "ana", "password": "hush-1"})).await;
    client.patch(200, &user.path, replace("password", "hush-2")).await;
    client.patch(200, &user.path, replace("title", "Cook")).await;
    client.delete(&user.path).await;

    let events = drain(&mut log).await;
    let text = format!("{} {events:?}", json!(events));
    assert!(!text.contains("hush") && !text.contains("argon2"), "{text}");
    let facts: Value = events.iter().map(|event| json!(event)["changedSecrets"].take()).collect();
    assert_eq!(facts, json!([null, ["password"], null, null]));
}

pub(super) async fn members(client: &Client, store: &impl ChangeLog) {
    let user = client.user("ana").await;
    let mut log = register(store, "log").await;
    let group = client.group("Crew", &["a", "b"]).await;
    let change = |added: &[&str], removed: &[&str]| json!([group.id, "request", added, removed]);
    assert_eq!(outline(&mut log).await, json!([["created", group.id], change(&["a", "b"], &[])]));

    let remove = |id| json!({"op": "remove", "path": format!("members[value eq \"{id}\"]")});
    for (operations, expected) in [
        (json!([add_member("c"), remove("A")]), json!([change(&["c"], &["a"])])),
        (json!([add_member("b"), remove("nobody")]), json!([])),
        (json!([remove("b"), add_member("b")]), json!([])),
        (json!([replace("members", references(&["b", "c"]))]), json!([])),
        (json!([replace("members", references(&["c", "d"]))]), json!([change(&["d"], &["b"])])),
        (json!([add_member(&user.id.to_uppercase())]), json!([change(&[&user.id], &[])])),
        (json!([remove(&user.id)]), json!([change(&[], &[&user.id])])),
        (json!([replace("displayName", "All")]), json!([["updated", group.id]])),
        (json!([{"op": "remove", "path": "members"}]), json!([change(&[], &["c", "d"])])),
    ] {
        client
            .expect(200, &format!("PATCH {}", group.path), json!({"Operations": operations}))
            .await;
        assert_eq!(outline(&mut log).await, expected, "{operations}");
    }
    let whole = json!({"displayName": "Crew", "members": references(&[&user.id])});
    client.expect(200, &format!("PUT {}", group.path), whole).await;
    assert_eq!(outline(&mut log).await, json!([["updated", group.id], change(&[&user.id], &[])]));

    client.patch(200, &user.path, replace("title", "Cook")).await;
    client.patch(200, &group.path, replace("externalId", "x")).await;
    let events = drain(&mut log).await;
    assert_eq!(events.len(), 2);
    for resource in events.iter().flat_map(|event| [event.before(), event.after()]) {
        assert!(resource.is_some_and(|it| it.get("members").or(it.get("groups")).is_none()));
    }
}

pub(super) async fn many_members(client: &Client, store: &impl ChangeLog) {
    let ids: Vec<_> = (0..2100).map(|number| format!("m{number:04}")).collect();
    let mut log = register(store, "log").await;
    let body = |ids| json!({"displayName": "All", "members": references(ids)});
    let group = client.create("/Groups", body(&ids[..1200])).await;
    client.expect(200, &format!("PUT {}", group.path), body(&ids[700..])).await;
    client.delete(&group.path).await;

    let (mut added, mut removed) = (Vec::new(), Vec::new());
    for event in drain(&mut log).await {
        assert!(event.members_added().len() + event.members_removed().len() <= 1000);
        added.extend_from_slice(event.members_added());
        removed.extend_from_slice(event.members_removed());
    }
    added.sort_unstable();
    removed.sort_unstable();
    assert!(added == ids && removed == ids, "each joins once and leaves once");
}

pub(super) async fn deletions(client: &Client, store: &impl ChangeLog) {
    let (leaving, staying) = (client.user("pia").await, client.user("quin").await);
    let inner = client.group("Inner", &[&leaving.id, &staying.id]).await;
    let outer = client.group("Outer", &[&inner.id]).await;
    client.of_tenant("other").group("Apart", &[&leaving.id, &inner.id]).await;
    let mut log = register(store, "log").await;

    client.delete(&leaving.path).await;
    client.delete(&inner.path).await;
    let expected = json!([
        [inner.id, "memberDeleted", [], [leaving.id]],
        ["deleted", leaving.id],
        [inner.id, "groupDeleted", [], [staying.id]],
        [outer.id, "memberDeleted", [], [inner.id]],
        ["deleted", inner.id],
    ]);
    assert_eq!(outline(&mut log).await, expected);
}

pub(super) async fn other_ways_in(client: &Client, store: &(impl Subject + ChangeLog)) {
    let mut log = register(store, "log").await;
    let bulk = json!({"Operations": [
        {"method": "POST", "path": "/Users", "bulkId": "a", "data": {"userName": "ana"}},
        {"method": "POST", "path": "/Users", "bulkId": "b", "data": {"userName": "ana"}},
        {"method": "DELETE", "path": "/Users/bulkId:a"},
    ]});
    client.of_tenant("north").expect(200, "POST /Bulk", bulk).await;

    let context = Context::from(Identity::new("the application").with_tenant("south\0"));
    let user = User { user_name: "bo".into(), ..User::default() };
    let user = store.create(&context, user).await.expect("a creation");
    let id = user.id.clone().expect("an id");
    store.replace(&context, &id, user.clone(), None).await.expect("a write of the same");
    let inactive = User { active: Some(false), ..user };
    assert!(store.replace(&context, &id, inactive.clone(), Some("W/\"99\"")).await.is_err());
    store.replace(&context, &id, inactive, None).await.expect("a write");
    assert!(Handler::<Group>::delete(store, &context, &id, None).await.is_err());
    Handler::<User>::delete(store, &context, &id, None).await.expect("a deletion");

    let line = |event: &Event| json!([json!(event)["kind"], event.tenant(), event.actor()]);
    let expected = json!([
        ["created", "north", "store suite"],
        ["deleted", "north", "store suite"],
        ["created", "south\0", "the application"],
        ["updated", "south\0", "the application"],
        ["deleted", "south\0", "the application"],
    ]);
    assert_eq!(drain(&mut log).await.iter().map(line).collect::<Value>(), expected);
}

pub(super) async fn parallel_writes(client: &Client, store: &(impl Subject + ChangeLog)) {
    let mut log = register(store, "log").await;
    let (clients, user) = ([client, &Client::new(client.check, store)], client.user("ana").await);
    let title = |number: usize| replace("title", number.to_string());
    join_all((0..24).map(|number| clients[number % 2].patch(200, &user.path, title(number)))).await;

    let events = drain(&mut log).await;
    assert_eq!(events.len(), 25);
    for pair in events.windows(2) {
        assert_eq!(pair[0].after(), pair[1].before());
    }
}

//! Listing tenants, purging one, and nested groups.

use scim_runtime::Store;
use scim_runtime::events::EventKind;
use scim_runtime::model::{Group, Member, User};
use scim_runtime::prelude::*;
use scim_runtime::service::Identity;
use scim_tests::Database;
use serde_json::json;

use crate::{client, drain};

fn of(tenant: &str) -> Context {
    Identity::new("operator").with_tenant(tenant).into()
}

async fn user(store: &impl Handler<User>, tenant: &str, name: &str) -> String {
    let user = User { user_name: name.into(), ..User::default() };
    store.create(&of(tenant), user).await.unwrap().id.unwrap()
}

async fn group(store: &impl Handler<Group>, tenant: &str, name: &str, members: &[&str]) -> String {
    let member = |id: &&str| Member { value: Some((*id).into()), ..Member::default() };
    let members = members.iter().map(member).collect();
    let group = Group { display_name: name.into(), members, ..Group::default() };
    store.create(&of(tenant), group).await.unwrap().id.unwrap()
}

async fn a_purge_deletes_one_tenant_in_batches_and_tells_the_log(
    store: &(impl directory::Store + Store + ChangeLog),
) {
    let (client, long) = (client(store), "z".repeat(300));
    assert!(store.tenants().await.unwrap().is_empty());
    let stays = user(store, "acme", "ana").await;
    user(store, &long, "ana").await;
    let mut ids = Vec::new();
    for name in ["ana", "bo", "cy"] {
        ids.push(user(store, "", name).await);
    }
    let crew = group(store, "", "Crew", &[&ids[0], &ids[2]]).await;
    ids.push(client.create("/Devices", json!({"serialNumber": "SN-0001", "pin": "hush"})).await);
    assert_eq!(store.tenants().await.unwrap(), ["", "acme", &long]);

    let mut log = store.consumer("log").await.unwrap();
    assert_eq!(store.purge_batch(&of(""), 1).await.unwrap(), 1);
    let events = drain(&mut log).await;
    assert_eq!(events[0].members_removed().len(), 2);
    assert_eq!((events[1].kind(), events[1].resource_id()), (EventKind::Deleted, &*crew));
    assert_eq!(store.purge(&of("")).await.unwrap(), 4);
    let events = drain(&mut log).await;
    assert!(events.iter().all(|it| it.kind() == EventKind::Deleted && it.actor() == "operator"));
    assert!(!json!(events).to_string().contains("hush"));
    assert_eq!(events.iter().filter(|it| it.is_user_deactivated_or_deleted()).count(), 3);
    let mut deleted: Vec<_> = events.iter().map(|event| event.resource_id()).collect();
    deleted.sort_unstable();
    ids.sort_unstable();
    assert_eq!(deleted, ids);

    assert_eq!(store.purge(&of("")).await.unwrap(), 0);
    assert_eq!(store.purge(&of(&long)).await.unwrap(), 1);
    assert_eq!(store.tenants().await.unwrap(), ["acme"]);
    assert!(Handler::<User>::get(store, &of("acme"), &stays).await.unwrap().is_some());
    assert_eq!(client.get("/Users").await.body["totalResults"], 0);
    user(store, "", "ana").await;
}

async fn groups_are_found_through_nesting_and_cycles(store: &(impl directory::Store + Store)) {
    let ana = user(store, "", "ana").await;
    let team = group(store, "", "Team", &[&ana]).await;
    let unit = group(store, "", "Unit", &[&team.to_uppercase()]).await;
    let firm = group(store, "", "Firm", &[&unit, &team]).await;
    let club = group(store, "", "Club", &[&firm, &ana]).await;
    group(store, "other", "Foreign", &[&ana, &team]).await;
    let cycle =
        json!([{"op": "add", "path": "members", "value": [{"value": club}, {"value": team}]}]);
    assert_eq!(client(store).patch(&format!("/Groups/{team}"), cycle).await.status, 200);

    let groups_of = async |id| {
        let groups = store.groups_of(&of(""), id).await.unwrap().into_iter();
        let mut groups: Vec<_> =
            groups.map(|it| format!("{} {}", it.kind.unwrap(), it.display.unwrap())).collect();
        groups.sort_unstable();
        groups.join(", ")
    };
    assert_eq!(groups_of(&ana).await, "direct Club, direct Team, indirect Firm, indirect Unit");
    assert_eq!(groups_of(&team).await, "direct Firm, direct Unit, indirect Club");
    assert_eq!(groups_of("no\0body").await, "");
}

#[tokio::test]
async fn memory_purges() {
    a_purge_deletes_one_tenant_in_batches_and_tells_the_log(&MemoryStore::new()).await;
}

#[tokio::test]
async fn memory_finds_nested_groups() {
    groups_are_found_through_nesting_and_cycles(&MemoryStore::new()).await;
}

scim_tests::on_both_databases!(purges, finds_nested_groups);

async fn purges(database: &Database) {
    a_purge_deletes_one_tenant_in_batches_and_tells_the_log(&database.open().await).await;
}

async fn finds_nested_groups(database: &Database) {
    groups_are_found_through_nesting_and_cycles(&database.open().await).await;
}

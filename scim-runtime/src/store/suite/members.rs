//! Changing a group's members.

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::client::{Client, Subject, add_member, each, references, replace};
use crate::model::{Group, Member};
use crate::service::Context;
use crate::{Patch, Rules};

pub(super) async fn patches(client: &Client, _: &impl Subject) {
    let mut ids = Vec::new();
    for name in ["a", "b", "c", "d"] {
        ids.push(client.user(name).await.id);
    }
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| ids[index].as_str());
    let select = |id: &str| format!("members[value eq \"{id}\"]");
    let remove = |id| json!({"op": "remove", "path": select(id)});
    let requests = [
        json!([add_member(d), add_member(a), add_member(d)]),
        json!([add_member(b)]),
        json!([remove(b)]),
        json!([remove(d)]),
        json!([add_member(d), remove(d)]),
        json!([remove(a), add_member(a)]),
        json!([remove(c), add_member(c)]),
        json!([remove(a), remove(c), add_member(a), add_member(c)]),
        json!([{"op": "remove", "path": "members", "value": references(&[c, d, a])}]),
        json!([{"op": "remove", "path": "members"}]),
        json!([replace("members", references(&[c, a, d]))]),
        json!([replace(&select(a), json!({"value": d}))]),
        json!([replace(&format!("{}.display", select(b)), "Bee"), replace("externalId", "x")]),
        json!([add_member(d), remove(a), {"op": "remove", "path": "displayName"}]),
    ];
    for operations in requests {
        let group = client.group("Crew", &[a, b, c]).await;
        let before = client.get(&group.path).await;
        let request = json!({"Operations": operations});
        let mut expected: Group = serde_json::from_value(before.clone()).expect("a group");
        let patch = Patch::from_json(request.to_string().as_bytes(), &Rules::default());
        let applied = patch.and_then(|patch| patch.apply(&mut expected));

        let status = applied.as_ref().map_or_else(|error| error.status().as_u16(), |_| 200);
        let reply = client.expect(status, &format!("PATCH {}", group.path), request).await;
        let after = client.get(&group.path).await;
        assert!(status != 200 || reply == after, "{operations} answered {reply}, not {after}");
        let changed = after["meta"]["version"] != before["meta"]["version"];
        assert_eq!(changed, applied.is_ok_and(|applied| applied.changed()), "{operations}");
        let after: Group = serde_json::from_value(after).expect("a group");
        assert_eq!(as_sent(after), as_sent(expected), "{operations}");
        client.delete(&group.path).await;
    }
}

/// Without what a store and the service fill in.
fn as_sent(group: Group) -> Group {
    let bare = |member| Member { kind: None, reference: None, ..member };
    Group { meta: None, members: group.members.into_iter().map(bare).collect(), ..group }
}

pub(super) async fn types(client: &Client, _: &impl Subject) {
    let (first, second) = (client.user("a").await, client.user("b").await);
    let (inner, foreign) =
        (client.group("Inner", &[]).await, client.of_tenant("x").user("c").await);
    let ids = [&*first.id, "elsewhere", &foreign.id, &inner.id, &second.id];
    let group = client.group("Crew", &ids[..4]).await;
    let whole = client.patch(200, &group.path, add_member(&second.id)).await;
    assert_eq!(each(&whole["members"], "type"), ["User", "", "", "Group", "User"]);

    let bare = json!({"displayName": "Crew", "members": references(&ids)});
    for body in [whole.clone(), bare] {
        assert_eq!(client.expect(200, &format!("PUT {}", group.path), body).await, whole);
    }
    assert_eq!(client.patch(200, &group.path, replace("members", references(&ids))).await, whole);
    let with_groups = json!({"filter": "members[type eq \"Group\"]"});
    assert_eq!(each(&client.search("/Groups", with_groups).await["Resources"], "id"), [&group.id]);
}

pub(super) async fn awkward(client: &Client, store: &impl Subject) {
    let member = |value: Option<&str>| Member {
        value: value.map(Into::into),
        display: Some("Zoë".into()),
        ..Member::default()
    };
    let members = [Some("zo\u{eb}"), None, Some("zoe\u{308}")].map(member).to_vec();
    let group = Group { display_name: "Crew".into(), members, ..Group::default() };
    let group = store.create(&Context::default(), group).await.expect("a creation");
    let path = format!("/Groups/{}", group.id.unwrap_or_default());

    client.patch(200, &path, add_member("new")).await;
    client.patch(200, &path, replace("displayName", "All")).await;
    let values = ["zo\u{eb}", "", "zoe\u{308}", "new"];
    assert_eq!(each(&client.get(&path).await["members"], "value"), values);
    let remove = json!({"op": "remove", "path": "members[value eq \"zo\u{eb}\"]"});
    assert_eq!(each(&client.patch(200, &path, remove).await["members"], "value"), ["", "new"]);
}

pub(super) async fn parallel_additions(client: &Client, store: &impl Subject) {
    // A second service does not queue behind the first, so the two meet in the store.
    let (clients, mut ids) = ([client, &Client::new(client.check, store)], Vec::new());
    for number in 0..32 {
        ids.push(client.user(&format!("hand{number}")).await.id);
    }
    let group = client.group("Crew", &[]).await;
    let additions = ids.iter().zip(clients.iter().cycle());
    join_all(additions.map(|(id, client)| client.patch(200, &group.path, add_member(id)))).await;

    let group = client.get(&group.path).await;
    let mut members = each(&group["members"], "value");
    members.sort_unstable();
    ids.sort_unstable();
    assert_eq!(members, ids);
}

pub(super) async fn large_groups(client: &Client, _: &impl Subject) {
    let ids: Vec<String> = (0..1001).rev().map(|number| format!("elsewhere-{number}")).collect();
    let ids: Vec<&str> = ids.iter().map(String::as_str).collect();
    let group = client.group("Everyone", &ids[..999]).await;
    let reply = client.patch(200, &group.path, add_member(ids[999])).await;
    assert_eq!(each(&reply["members"], "value"), ids[..1000]);

    client.patch(204, &group.path, add_member(ids[1000])).await;
    client.patch(204, &group.path, replace("displayName", "All")).await;
    let lean = client.get(&format!("{}?excludedAttributes=members", group.path)).await;
    assert_eq!((&lean["displayName"], &lean["members"]), (&json!("All"), &Value::Null));
    assert_eq!(each(&client.get(&group.path).await["members"], "value"), ids);
}

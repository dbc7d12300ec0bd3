//! What one resource does to another, and what it must not.

use serde_json::{Value, json};

use super::client::{Client, Subject, add_member, each, references, replace};

pub(super) async fn tenants(client: &Client, _: &impl Subject) {
    let (north, south) = (client.of_tenant("north"), client.of_tenant("North"));
    let (user, namesake) = (north.user("mira").await, south.user("mira").await);
    let group = south.group("Crew", &[&user.id]).await;

    south.expect(404, &format!("GET {}", user.path), Value::Null).await;
    south.expect(404, &format!("DELETE {}", user.path), Value::Null).await;
    south.patch(404, &user.path, replace("title", "Spy")).await;
    north.patch(404, &group.path, add_member("x")).await;
    let either = format!("userName eq \"mira\" or id eq \"{}\"", user.id);
    for request in [json!({}), json!({"filter": either}), json!({"sortBy": "userName"})] {
        let list = south.search("/Users", request).await;
        assert_eq!(each(&list["Resources"], "id"), [&namesake.id]);
        assert_eq!(list["totalResults"], 1);
    }
    let with_user = json!({"filter": format!("members.value eq \"{}\"", user.id)});
    assert_eq!(north.search("/Groups", with_user).await["totalResults"], 0);
    assert_eq!(north.search("/Users", json!({"filter": "groups pr"})).await["totalResults"], 0);
    assert_eq!(north.get(&user.path).await["groups"], Value::Null);

    let before = south.get(&group.path).await;
    north.delete(&user.path).await;
    assert_eq!(south.get(&group.path).await, before, "a deletion reached another tenant");
    assert_eq!(client.get("/Users").await["totalResults"], 0);
}

pub(super) async fn derived_groups(client: &Client, _: &impl Subject) {
    let (user, other) = (client.user("noor").await, client.user("olav").await);
    let groups = async || client.get(&user.path).await["groups"].take();
    let first = client.group("First", &[&user.id, &other.id]).await;
    assert_eq!(groups().await, json!([{"value": first.id, "display": "First", "type": "direct"}]));

    let second = client.group("Second", &[]).await;
    client.patch(200, &second.path, add_member(&user.id)).await;
    client.patch(200, &first.path, replace("displayName", "Renamed")).await;
    let both = groups().await;
    let mut names = each(&both, "display");
    names.sort_unstable();
    assert_eq!(names, ["Renamed", "Second"]);
    let in_second = json!({"filter": format!("groups.value eq \"{}\"", second.id)});
    assert_eq!(each(&client.search("/Users", in_second).await["Resources"], "id"), [&user.id]);

    let emptied = json!({"userName": "noor.b", "groups": []});
    assert_eq!(client.expect(200, &format!("PUT {}", user.path), emptied).await["groups"], both);

    let without = json!({"displayName": "Renamed", "members": references(&[&other.id])});
    client.expect(200, &format!("PUT {}", first.path), without).await;
    assert_eq!(each(&groups().await, "value"), [&second.id]);
    client.delete(&second.path).await;
    assert_eq!(groups().await, Value::Null);
}

pub(super) async fn deletion(client: &Client, _: &impl Subject) {
    let (leaving, staying) = (client.user("pia").await, client.user("quin").await);
    let inner = client.group("Inner", &[&leaving.id]).await;
    let outer = client.group("Outer", &[&leaving.id, &inner.id, &staying.id]).await;
    let apart = client.group("Apart", &[&staying.id]).await;
    let (outer_before, apart_before) =
        (client.get(&outer.path).await, client.get(&apart.path).await);

    client.delete(&leaving.path).await;
    let after = client.get(&outer.path).await;
    assert_eq!(each(&after["members"], "value"), [&inner.id, &staying.id]);
    assert_ne!(after["meta"]["version"], outer_before["meta"]["version"]);
    assert_eq!(client.get(&inner.path).await["members"], json!([]));

    client.delete(&inner.path).await;
    assert_eq!(each(&client.get(&outer.path).await["members"], "value"), [&staying.id]);
    assert_eq!(client.get(&apart.path).await, apart_before);
}

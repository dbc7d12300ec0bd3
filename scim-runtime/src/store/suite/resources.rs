//! One resource at a time.

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::client::{Client, Subject, each, replace};
use crate::model::User;
use crate::service::{Context, Handler};

async fn stored(store: &impl Subject, id: &str) -> User {
    Handler::<User>::get(store, &Context::default(), id).await.expect("a read").expect("the user")
}

pub(super) async fn round_trip(client: &Client, _: &impl Subject) {
    let long: String =
        (0..4000_u32).map(|n| format!("{:x}", n.wrapping_mul(2_654_435_761))).collect();
    for text in ["plain", "Zoë ß 名前 🦀", "'\"\\%_?$1;--", "a\0b", &long] {
        let name = text.replace('\0', "");
        let sent = json!({
            "userName": name,
            "externalId": text,
            "active": false,
            "name": {"familyName": text},
            "emails": [{"value": "z@example.com", "primary": true}, {"value": text}],
            "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User": {"department": text},
        });
        let user = client.create("/Users", sent.clone()).await;
        let read = client.get(&user.path).await;
        for (name, value) in sent.as_object().into_iter().flatten() {
            assert_eq!(&read[name], value, "{name} came back changed");
        }
        let filter = format!("userName eq {} and externalId eq {}", json!(name), json!(text));
        assert_eq!(
            client.search("/Users", json!({"filter": filter})).await["Resources"],
            json!([read])
        );
        client.delete(&user.path).await;
        for method in ["GET", "DELETE"] {
            client.expect(404, &format!("{method} {}", user.path), Value::Null).await;
        }
    }
    for id in ["nobody", "a%00b", &long[..5000]] {
        client.expect(404, &format!("GET /Users/{id}"), Value::Null).await;
        client.patch(404, &format!("/Groups/{id}"), replace("displayName", "x")).await;
    }
    assert_eq!(client.get("/Users?count=0").await["totalResults"], 0);
}

pub(super) async fn versions(client: &Client, store: &impl Subject) {
    let (user, context) = (client.user("ilse").await, Context::default());
    let first = stored(store, &user.id).await;
    let meta = |user: &User| user.meta.clone().unwrap_or_default();
    let stale = meta(&first).version.expect("a version");

    let edited = User { title: Some("Pilot".into()), ..first.clone() };
    let second = store.replace(&context, &user.id, edited, Some(&stale)).await.expect("a write");
    assert_eq!(stored(store, &user.id).await, second, "a write returns what it stored");
    assert_ne!(meta(&second).version, meta(&first).version);
    assert_eq!(meta(&second).created, meta(&first).created);

    let overwritten = store.replace(&context, &user.id, first, Some(&stale)).await;
    assert!(overwritten.is_err_and(|error| error.is_version_conflict()), "a stale write");
    let deleted = Handler::<User>::delete(store, &context, &user.id, Some(&stale)).await;
    assert!(deleted.is_err_and(|error| error.is_version_conflict()), "a stale deletion");
    client.patch(200, &user.path, replace("title", "Pilot")).await;
    assert_eq!(stored(store, &user.id).await, second, "nothing since has changed it");
}

pub(super) async fn uniqueness(client: &Client, _: &impl Subject) {
    let (holder, rival) = (client.user("Straße").await, client.user("rival").await);
    let refusal = client.expect(409, "POST /Users", json!({"userName": "STRASSE"})).await;
    assert_eq!(refusal["scimType"], "uniqueness");
    client.patch(409, &rival.path, replace("userName", "strasse")).await;
    client.expect(409, "POST /Users", json!({"userName": "rival"})).await;

    client.patch(200, &holder.path, replace("userName", "STRASSE")).await;
    client.patch(200, &holder.path, replace("userName", "moved")).await;
    client.patch(200, &rival.path, replace("userName", "strasse")).await;
    client.delete(&holder.path).await;
    client.user("moved").await;
    assert_eq!(client.get("/Users?count=0").await["totalResults"], 2);

    client.group("moved", &[]).await;
    client.expect(409, "POST /Groups", json!({"displayName": "Moved"})).await;
}

pub(super) async fn unicode_forms(client: &Client, _: &impl Subject) {
    let (user, other) = (client.user("Jose\u{301}").await, client.user("ｊｏｓｈ").await);
    assert_eq!(client.get(&user.path).await["userName"], "Jose\u{301}");
    for name in ["jos\u{e9}", "JOSE\u{301}", "Ｊｏｓ\u{c9}"] {
        client.expect(409, "POST /Users", json!({"userName": name})).await;
        for operator in ["eq", "co", "sw", "ew", "ge"] {
            let request = json!({"filter": format!("userName {operator} \"{name}\"")});
            let found = client.search("/Users", request.clone()).await;
            assert_eq!(each(&found["Resources"], "id"), [&user.id], "{request}");
        }
    }
    let sorted = client.search("/Users", json!({"sortBy": "userName"})).await;
    assert_eq!(each(&sorted["Resources"], "id"), [&other.id, &user.id]);

    let group = client.group("Crew", &["zoe\u{308}", "stays"]).await;
    let remove = json!({"op": "remove", "path": "members[value eq \"ZO\u{cb}\"]"});
    assert_eq!(each(&client.patch(200, &group.path, remove).await["members"], "value"), ["stays"]);
}

pub(super) async fn parallel_creations(client: &Client, _: &impl Subject) {
    let body = json!({"userName": "twin"});
    let replies = join_all((0..16).map(|_| client.send("POST /Users", &body))).await;
    let count = |status| replies.iter().filter(|reply| reply.0 == status).count();
    assert_eq!((count(201), count(409)), (1, 15), "{replies:?}");
    assert_eq!(client.get("/Users").await["totalResults"], 1);
}

pub(super) async fn passwords(client: &Client, store: &impl Subject) {
    let user = client.create("/Users", json!({"userName": "kofi", "password": "first"})).await;
    let password = async || stored(store, &user.id).await.password.expect("a password");
    let first = password().await;
    let hash = first.as_hash().filter(|hash| hash.starts_with("$argon2id$")).expect("Argon2id");
    assert_eq!(first.verify("first").await.ok(), Some(true));
    assert_eq!(first.verify("First").await.ok(), Some(false));

    client.expect(200, &format!("PUT {}", user.path), json!({"userName": "kofi.a"})).await;
    client.patch(200, &user.path, replace("title", "Cook")).await;
    assert_eq!(password().await.as_hash(), Some(hash), "other writes leave the hash alone");

    // A password that looks like a hash is a password all the same.
    client.patch(200, &user.path, replace("password", hash)).await;
    assert_eq!(password().await.verify(hash).await.ok(), Some(true));
    assert_eq!(password().await.verify("first").await.ok(), Some(false));
}

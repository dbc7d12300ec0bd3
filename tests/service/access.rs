//! No way in gets round the token, a role, a disabled action or a tenant.

use scim_runtime::Result;
use scim_runtime::http::request::Parts;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_runtime::service::{Action, Authenticator, Identity};
use scim_tests::{Client, TOKEN, assert_like};
use serde_json::{Value, json};

use crate::features::{ACTIONS, refusing, statuses};
use crate::setup::{Contents, bulk_patch, bulk_post, directory, place, replace, serve};

/// Believes the headers `roles`, `tenant` and `me`.
struct Claims;

impl Authenticator for Claims {
    async fn authenticate(&self, request: &Parts) -> Result<Identity> {
        let claim = |name| request.headers.get(name).map_or("", |value| value.to_str().unwrap());
        let identity = Identity::new("tester")
            .with_roles(claim("roles").split(','))
            .with_tenant(claim("tenant"));
        Ok(if claim("me").is_empty() { identity } else { identity.with_me::<User>(claim("me")) })
    }
}

/// A user, and a group that it is in.
struct Scene {
    client: Client,
    id: String,
    user: String,
    group: String,
}

impl Scene {
    async fn new() -> Self {
        let client = serve(directory::full(Claims, &MemoryStore::new()));
        let id = client.create("/Users", json!({"userName": "hidden"})).await;
        let group =
            place(&client, "/Groups", json!({"displayName": "g", "members": [{"value": id}]}))
                .await;
        Self { user: format!("/Users/{id}"), client, id, group }
    }

    fn set(&self, features: Features) {
        self.client.service.update_features("User", |_| features).unwrap();
    }

    fn operations(&self, action: Action) -> Value {
        match action {
            Action::Create => json!([bulk_post("new", "/Users", json!({"userName": "new"}))]),
            Action::Get => json!([{"method": "GET", "path": self.user}]),
            Action::List => json!([{"method": "GET", "path": "/Users"}]),
            Action::Update => {
                json!([{"method": "PUT", "path": self.user, "data": {"userName": "put"}},
                bulk_patch(&self.user, replace("title", "new"))])
            }
            _ => json!([{"method": "DELETE", "path": self.user}]),
        }
    }

    /// Tries `action` through bulk and `/Me`, which must both answer `status`.
    async fn try_side_doors(&self, client: &Client, action: Action, status: u16) {
        let bulk = client.bulk(self.operations(action)).await;
        assert!(
            bulk.each("status").iter().all(|got| *got == status.to_string()),
            "{action:?}: {}",
            bulk.body
        );
        let me = client.with("me", &self.id);
        let replies = match action {
            Action::Get => vec![me.get("/Me").await],
            Action::Update => vec![
                me.put("/Me", json!({"userName": "put"})).await,
                me.patch("/Me", replace("title", "new")).await,
            ],
            Action::Delete => vec![me.delete("/Me").await],
            _ => Vec::new(),
        };
        assert!(replies.iter().all(|reply| reply.status == status), "{action:?}: {replies:?}");
    }
}

/// Each way to refuse an action, and the status that it gives.
fn refusals(action: Action) -> [(Features, u16); 4] {
    let features = Features::default;
    [
        (features().disable(action), 501),
        (features().with_disabled(true), 501),
        (features().with_roles(["admin"]), 403),
        (features().with_roles_for(action, ["admin"]), 403),
    ]
}

#[tokio::test]
async fn bulk_and_me_meet_every_refusal_and_change_nothing() {
    let scene = Scene::new().await;
    let before = scene.client.get("/Users").await.body;
    for action in ACTIONS {
        for (features, status) in refusals(action) {
            scene.set(features);
            scene.try_side_doors(&scene.client, action, status).await;
        }
    }
    scene.set(Features::default());
    assert_eq!(scene.client.get("/Users").await.body, before);
}

#[tokio::test]
async fn a_child_that_may_not_be_read_has_its_status_and_no_content() {
    let scene = Scene::new().await;
    let get = json!([{"method": "GET", "path": scene.group}]);
    assert!(scene.client.bulk(get.clone()).await.body.to_string().contains("hidden"));
    for (features, status) in refusals(Action::Get) {
        scene.set(features);
        let reply = scene.client.bulk(get.clone()).await.body;
        assert_like(
            &reply["Operations"][0]["response"]["children"],
            json!([{"status": {"~status": status}, "resource": null}]),
        );
        assert!(!reply.to_string().contains("hidden"));
    }
}

#[tokio::test]
async fn the_root_search_neither_shows_nor_counts_what_may_not_be_listed() {
    let scene = Scene::new().await;
    let first = scene.client.get("/?count=1&sortBy=id&sortOrder=descending&cursor=").await.body;
    for (features, _) in refusals(Action::List) {
        scene.set(features);
        for reply in [
            scene.client.get("/").await,
            scene.client.post("/.search", json!({"sortBy": "id"})).await,
        ] {
            assert_like(
                &reply.body,
                json!({"totalResults": 1, "Resources": [{"displayName": "g"}]}),
            );
        }
        let resumed = format!(
            "/?sortBy=id&sortOrder=descending&cursor={}",
            first["nextCursor"].as_str().unwrap()
        );
        assert_eq!(scene.client.get(&resumed).await.outcome(), (400, "invalidCursor"));
    }
    assert_eq!(scene.client.with("roles", "admin").get("/").await.body["totalResults"], 2);
    for name in ["Group", "Device"] {
        scene
            .client
            .service
            .update_features(name, |features| features.with_disabled(true))
            .unwrap();
    }
    assert_eq!(scene.client.get("/").await.status, 403);
}

#[tokio::test]
async fn a_role_for_one_action_guards_that_action_alone() {
    for action in ACTIONS {
        for (roles, refused) in [("other", &[action][..]), ("other,admin", &[])] {
            let scene = Scene::new().await;
            scene.set(Features::default().with_roles_for(action, ["admin"]));
            assert_eq!(
                statuses(&scene.client.with("roles", roles), &scene.user).await,
                refusing(refused, 403)
            );
        }
    }
}

#[tokio::test]
async fn all_roles_are_needed_unless_one_of_each_list_is_enough() {
    let scene = Scene::new().await;
    for (roles, all, any) in [
        ("a,b,c", 200, 200),
        ("a,c", 403, 200),
        ("a,b", 403, 403),
        ("c", 403, 403),
        ("A,B,C", 403, 403),
    ] {
        for (any_role, status) in [(false, all), (true, any)] {
            scene.set(
                Features::default()
                    .with_roles(["a", "b"])
                    .with_roles_for(Action::Get, ["c"])
                    .with_any_role(any_role),
            );
            assert_eq!(
                scene.client.with("roles", roles).get(&scene.user).await.status,
                status,
                "{roles}"
            );
        }
    }
}

#[tokio::test]
async fn another_tenant_finds_nothing_by_any_way() {
    let scene = Scene::new().await;
    let (before, other) = (scene.client.get("/").await.body, scene.client.with("tenant", "other"));
    assert_eq!(other.get("/").await.body["totalResults"], 0);
    for action in [Action::Get, Action::Update, Action::Delete] {
        scene.try_side_doors(&other, action, 404).await;
    }
    assert_eq!(statuses(&other, &scene.user).await, [201, 404, 200, 200, 404, 404, 404]);
    let bait =
        place(&other, "/Groups", json!({"displayName": "g", "members": [{"value": scene.id}]}))
            .await;
    let tree = other.bulk(json!([{"method": "GET", "path": bait}])).await.body;
    assert_like(
        &tree["Operations"][0]["response"]["children"],
        json!([{"status": "404", "resource": null}]),
    );
    assert_eq!(scene.client.get("/").await.body, before);
}

#[tokio::test]
async fn me_is_an_alias_that_tells_the_real_location() {
    let scene = Scene::new().await;
    assert_eq!(scene.client.get("/Me").await.status, 501);
    let me = scene.client.with("me", &scene.id);
    let patched = me.patch("/me?attributes=title", replace("title", "Lead")).await;
    assert_like(&patched.body, json!({"id": scene.id, "title": "Lead", "userName": null}));
    assert_eq!(patched.header("location"), Some(&*format!("http://scim.test{}", scene.user)));
    assert_eq!(me.get("/Me").await.body, me.get(&scene.user).await.body);
    assert_eq!(me.delete("/Me").await.status, 204);
    assert_eq!(me.get("/Me").await.status, 404);
}

#[tokio::test]
async fn only_the_whole_token_opens_any_path() {
    let client = directory();
    for credentials in [
        "",
        "Bearer",
        "Bearer ",
        TOKEN,
        &format!("Basic {TOKEN}"),
        &format!("Bearer {TOKEN}x"),
        &format!("Bearer {}", &TOKEN[..9]),
    ] {
        let has_token = credentials.strip_prefix("Bearer ").is_some_and(|token| !token.is_empty());
        let challenge = if has_token { r#"Bearer error="invalid_token""# } else { "Bearer" };
        for path in ["/Users", "/Bulk", "/Nothing"] {
            let reply = client.with("Authorization", credentials).get(path).await;
            assert_eq!(
                (reply.status, reply.header("www-authenticate")),
                (401, Some(challenge)),
                "{credentials}"
            );
        }
    }
    assert_eq!(
        client.with("Authorization", &format!("bEaReR  {TOKEN}")).get("/Users").await.status,
        200
    );
    let empty = serve(Service::builder(BearerToken::new("")));
    assert_eq!(empty.with("Authorization", "Bearer ").get("/Schemas").await.status, 401);
}

#[tokio::test]
async fn each_token_has_its_own_identity() {
    let tokens = BearerToken::new(TOKEN).with_token("second", Identity::new("b").with_tenant("b"));
    let client = serve(directory::standard(tokens, &MemoryStore::new()));
    let path = place(&client, "/Users", json!({"userName": "a"})).await;
    assert_eq!(client.with("Authorization", "Bearer second").get(&path).await.status, 404);
}

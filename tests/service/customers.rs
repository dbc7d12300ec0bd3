//! One service whose clients have their own URLs, rules, capabilities and features.

use axum::body::{Body, to_bytes};
use scim_runtime::http::Request;
use scim_runtime::http::request::Parts;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::{Action, Authenticator, Capabilities, Identity, MountPath};
use scim_runtime::{Limits, Result};
use scim_tests::{Client, TOKEN};
use serde_json::{Value, json};
use tower_service::Service as _;

use crate::handlers::Mirror;
use crate::setup::{Contents, place, replace, serve};

/// An ordinary client and one with this identity, of the same service.
fn clients(own: Identity) -> (Client, Client) {
    let store = MemoryStore::new();
    let builder = Service::builder(BearerToken::new(TOKEN).with_token("own", own))
        .endpoint(Endpoint::<User>::new(store.clone()).without(User::TITLE))
        .resource::<Group>(store);
    let ordinary = serve(builder);
    (ordinary.clone(), ordinary.with("Authorization", "Bearer own"))
}

#[tokio::test]
async fn a_base_url_of_its_own_is_in_locations_and_discovery() {
    let (ordinary, own) = clients(Identity::new("own").with_base_url("https://acme.test/scim/"));
    let user = place(&own, "/Users", json!({"userName": "ana"})).await;
    for path in [&user, "/ServiceProviderConfig", "/ResourceTypes/User"] {
        for sent in [path.to_owned(), format!("/scim{path}")] {
            assert_eq!(
                own.get(&sent).await.body["meta"]["location"],
                format!("https://acme.test/scim{path}")
            );
        }
        assert_eq!(
            ordinary.get(path).await.body["meta"]["location"],
            format!("http://scim.test{path}")
        );
    }
}

#[tokio::test]
async fn rules_of_its_own_keep_what_the_type_leaves_out_and_its_defaults() {
    let rules = Rules::scim_sdk().with_limits(Limits::default().with_body_bytes(99));
    let (ordinary, own) = clients(Identity::new("own").with_rules(rules));
    own.service.set_default::<User>(User::LOCALE, "nb").unwrap();
    let user = own.post("/Users", json!({"userName": "ana", "title": "t"})).await.body;
    assert_eq!([&user["locale"], &user["title"]], [&json!("nb"), &Value::Null]);
    let long = json!({"userName": "b".repeat(99)});
    assert_eq!(own.post("/Users", long.clone()).await.body["status"], 413);
    assert_eq!(own.get("/ServiceProviderConfig").await.body["bulk"]["maxPayloadSize"], 99);
    assert_eq!(ordinary.post("/Users", long).await.status, 201);
}

#[tokio::test]
async fn capabilities_and_features_of_its_own_hold_everywhere() {
    let identity = Identity::new("own")
        .with_capabilities(Capabilities::default().with_patch(false))
        .with_features("User", |features| features.disable(Action::Delete))
        .with_features("group", |features| features.with_disabled(true));
    let (ordinary, own) = clients(identity);
    let user = place(&own, "/Users", json!({"userName": "ana"})).await;
    ordinary.create("/Groups", json!({"displayName": "g"})).await;
    assert_eq!(own.patch(&user, replace("locale", "nb")).await.status, 501);
    assert_eq!(own.delete(&user).await.status, 501);
    assert_eq!(own.bulk(json!([{"method": "DELETE", "path": user}])).await.each("status"), ["501"]);
    assert_eq!(own.get("/").await.each("userName"), ["ana"]);
    assert_eq!(own.get("/ResourceTypes").await.each("name"), ["User"]);
    assert_eq!(own.get("/ServiceProviderConfig").await.body["patch"]["supported"], false);
    assert_eq!(ordinary.delete(&user).await.status, 204);
    own.service.update_features("User", |features| features.with_roles(["hr"])).unwrap();
    assert_eq!(own.get("/Users").await.status, 403);
}

#[tokio::test]
async fn a_mistake_in_its_settings_lets_nothing_through() {
    let own = || Identity::new("own");
    for identity in
        [own().with_features("Usr", |f| f.with_disabled(true)), own().with_base_url("acme")]
    {
        assert_eq!(clients(identity).1.get("/Users").await.status, 500);
    }
}

#[tokio::test]
async fn the_rules_change_while_the_service_runs() {
    let (ordinary, own) = clients(Identity::new("own").with_rules(Rules::interop()));
    let user = place(&ordinary, "/Users", json!({"userName": "ana"})).await;
    let shouted = json!([{"op": "ADD", "path": "title", "value": "t"}]);
    ordinary.service.update_rules(|rules| rules.with_workarounds([]));
    assert!(ordinary.service.rules().workarounds().is_empty());
    assert_eq!(ordinary.patch(&user, shouted.clone()).await.status, 400);
    assert_eq!(own.patch(&user, shouted.clone()).await.status, 200);
    ordinary.service.update_rules(|_| Rules::interop());
    let reply = ordinary.patch(&user, shouted).await;
    assert_eq!((reply.status, &reply.body["title"]), (200, &Value::Null));
}

/// Takes the path's word for the tenant, and shows the mount path as the principal.
struct ByPath;

impl Authenticator for ByPath {
    async fn authenticate(&self, request: &Parts) -> Result<Identity> {
        let mount = MountPath::of(request);
        Ok(Identity::new(mount.as_str()).with_tenant(mount.tenant().unwrap_or("none")))
    }
}

#[tokio::test]
async fn the_authenticator_sees_the_path_above_the_endpoints() {
    let template = Some("https://id.test/scim/{tenant}/v2");
    for (base_url, prefix, location) in [
        (None, "/scim/{tenant}/v2", "/scim/a%20b/v2"),
        (template, "/scim/{tenant}/v2", "https://id.test/scim/a%20b/v2"),
        (template, "/scim/{customer}/v2", "https://id.test/scim/a%20b/v2"),
        (template, "/scim", "https://id.test/scim/a%20b/v2"),
        (template, "", "https://id.test/scim/a%20b/v2"),
        (Some("https://{tenant}.id.test"), "/scim/{tenant}/v2", "https://a%20b.id.test"),
    ] {
        let builder = base_url
            .into_iter()
            .fold(Service::builder(ByPath), |builder, url| builder.base_url(url));
        let mut app: axum::Router = builder.resource(Mirror).build().unwrap().into_router(prefix);
        let request = Request::get("/scim/a%20b/v2/Groups/1").body(Body::empty()).unwrap();
        let body = to_bytes(app.call(request).await.unwrap().into_body(), 1 << 20).await.unwrap();
        let group: Value = serde_json::from_slice(&body).unwrap();
        assert_eq!(group["displayName"], "/scim/a%20b/v2 a b None None true", "{prefix}");
        assert_eq!(group["meta"]["location"], format!("{location}/Groups/1"));
    }
}

#[tokio::test]
async fn a_token_does_not_work_under_the_url_of_another_tenant() {
    let tokens = BearerToken::default().with_token(TOKEN, Identity::new("x").with_tenant("acme"));
    let client =
        serve(Service::builder(tokens).base_url("https://id.test/{tenant}").resource(Mirror));
    for path in ["/acme/Groups/1", "/Groups/1"] {
        assert_eq!(
            client.get(path).await.header("location"),
            Some("https://id.test/acme/Groups/1")
        );
    }
    assert_eq!(client.get("/globex/Groups/1").await.status, 403);
}

#[tokio::test]
async fn the_application_calls_as_any_identity_and_is_checked_like_a_client() {
    let service = clients(Identity::default()).0.service;
    service.update_features("User", |features| features.with_roles(["hr"])).unwrap();
    let status = async |identity: &Identity, body| {
        service
            .handle_as(identity.clone(), Request::post("/Users").body(body).unwrap())
            .await
            .status()
    };
    let (nobody, ana) = (Identity::new("job"), r#"{"userName": "ana"}"#);
    let hr = nobody.clone().with_roles(["hr"]);
    assert_eq!(status(&nobody, ana).await, 403);
    assert_eq!(status(&hr, "{}").await, 400);
    assert_eq!(status(&hr, ana).await, 201);
    assert_eq!(status(&hr, ana).await, 409);
    assert_eq!(status(&hr.with_tenant("acme"), ana).await, 201);
}

//! Features of a resource type: in code, from a document, and changed while the service runs.

use std::sync::Arc;

use scim_runtime::Result;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::Action;
use scim_tests::{Client, assert_like};
use serde_json::{Value, json};
use tokio::sync::Barrier;

use crate::plain::Plain;
use crate::setup::{Contents, directory, place, replace, serve};

const FEATURES: &str = "urn:gold:params:scim:schemas:extension:url:2.0:ResourceTypeFeatures";
pub const ACTIONS: [Action; 5] =
    [Action::Create, Action::Get, Action::List, Action::Update, Action::Delete];

fn read(extension: Value) -> Result<Features> {
    Features::from_resource_type(
        json!({"name": "User", FEATURES: extension}).to_string().as_bytes(),
    )
}

/// The status of POST, GET, a list, a search, PUT, PATCH and DELETE on users.
pub async fn statuses(client: &Client, path: &str) -> [u16; 7] {
    let replies = [
        client.post("/Users", json!({"userName": format!("beside {path}")})).await,
        client.get(path).await,
        client.get("/Users").await,
        client.post("/Users/.search", json!({})).await,
        client.put(path, json!({"userName": path})).await,
        client.patch(path, replace("title", "new")).await,
        client.delete(path).await,
    ];
    replies.map(|reply| reply.status)
}

/// What [`statuses`] gives if these actions are refused with `refusal`.
pub fn refusing(refused: &[Action], refusal: u16) -> [u16; 7] {
    use Action::{Create, Delete, Get, List, Update};
    [
        (Create, 201),
        (Get, 200),
        (List, 200),
        (List, 200),
        (Update, 200),
        (Update, 200),
        (Delete, 204),
    ]
    .map(|(action, success)| if refused.contains(&action) { refusal } else { success })
}

#[tokio::test]
async fn each_action_is_disabled_and_enabled_alone() {
    for action in ACTIONS {
        let client = directory();
        let [first, second] = [
            place(&client, "/Users", json!({"userName": "a"})).await,
            place(&client, "/Users", json!({"userName": "b"})).await,
        ];
        client.service.update_features("User", |features| features.disable(action)).unwrap();
        assert_eq!(statuses(&client, &first).await, refusing(&[action], 501));
        client.service.update_features("User", |features| features.enable(action)).unwrap();
        assert_eq!(statuses(&client, &second).await, refusing(&[], 501));
    }
}

#[tokio::test]
async fn a_disabled_type_leaves_discovery_and_all_five_actions_disabled_are_the_same() {
    let by_action = ACTIONS.into_iter().fold(Features::default(), Features::disable);
    for disabled in [read(json!({"disabled": true})).unwrap(), by_action] {
        let store = MemoryStore::new();
        let users = Endpoint::<User>::new(store.clone()).features(disabled);
        let client = serve(Service::builder(Open).endpoint(users).resource::<Group>(store));
        assert_eq!(statuses(&client, "/Users/any").await, [501; 7]);
        assert_eq!(client.get("/ResourceTypes").await.each("id"), ["Group"]);
        assert_eq!(client.get("/Schemas").await.each("name"), ["Group"]);
        assert_eq!(client.get("/ResourceTypes/User").await.status, 404);
        assert_eq!(
            client.get("/ServiceProviderConfig").await.body["changePassword"]["supported"],
            false
        );
        client.service.update_features("User", |_| Features::default()).unwrap();
        assert_eq!(client.get("/Users").await.status, 200);
        assert_eq!(client.get("/Schemas").await.each("name"), ["User", "EnterpriseUser", "Group"]);
    }
}

#[tokio::test]
async fn a_singleton_needs_no_id_and_its_list_is_a_get() {
    let handler = Plain::default();
    let singleton =
        Endpoint::<Group>::new(handler.clone()).features(Features::default().with_singleton(true));
    let client = serve(Service::builder(Open).endpoint(singleton));
    let created = client.post("/Groups", json!({"displayName": "only"})).await;
    assert_eq!(created.header("location"), Some("http://scim.test/Groups"));
    assert_eq!(client.put("/Groups", json!({"displayName": "put"})).await.status, 200);
    assert_eq!(client.patch("/Groups/", replace("externalId", "x")).await.status, 200);
    handler.calls();
    for reply in
        [client.get("/Groups?count=5").await, client.post("/Groups/.search", json!({})).await]
    {
        assert_like(
            &reply.body,
            json!({"displayName": "put", "externalId": "x", "Resources": null}),
        );
    }
    assert_eq!(handler.calls(), ["get", "get"]);
    assert_eq!(client.get("/Groups?filter=id pr").await.status, 200);
    assert_eq!(client.get("/Groups?filter=not (id pr)").await.status, 404);
    assert_eq!(client.delete("/Groups").await.status, 204);
}

#[tokio::test]
async fn a_derived_singleton_stays_one_until_features_say_otherwise() {
    let client = directory();
    client.service.update_features("settings", |_| read(json!({})).unwrap()).unwrap();
    assert_eq!(client.get("/Settings").await.body["id"], "Settings");
    client.service.update_features("Settings", |features| features.with_singleton(false)).unwrap();
    assert_eq!(client.get("/Settings").await.each("id"), ["Settings"]);
    assert!(client.service.update_features("Shoe", |features| features).is_err());
    assert_eq!(client.service.features("Shoe"), None);
}

#[tokio::test]
async fn every_feature_is_read_from_a_document_and_published_in_the_same_form() {
    let extension = json!({"singletonEndpoint": true, "autoFiltering": true, "autoSorting": true,
        "returnResourcesOnBulk": false, "endpointControl": {"disableCreate": true, "disableList": true},
        "authorization": {"roles": ["a", "b"], "rolesDelete": ["c"], "useOrOnRoles": true}});
    let in_code = Features::default()
        .with_singleton(true)
        .with_auto_filtering(true)
        .with_auto_sorting(true)
        .with_return_on_bulk(false)
        .disable(Action::Create)
        .disable(Action::List)
        .with_roles(["a", "b"])
        .with_roles_for(Action::Delete, ["c"])
        .with_any_role(true);
    assert_eq!(read(extension.clone()).unwrap(), in_code);
    for (rules, exact) in [(Rules::interop(), true), (Rules::scim_sdk(), false)] {
        let client = Client::directory(rules);
        assert_eq!(client.get("/ResourceTypes/User").await.body[FEATURES].is_null(), exact);
        client.service.update_features("User", |_| in_code.clone()).unwrap();
        let document = client.get("/ResourceTypes/User").await.body;
        assert_eq!(
            (document[FEATURES] == extension, &document["schemas"][1]),
            (exact, &json!(FEATURES))
        );
        assert_eq!(Features::from_resource_type(document.to_string().as_bytes()).unwrap(), in_code);
    }
}

#[test]
fn a_mistake_in_a_document_is_named_rather_than_read_as_no_restriction() {
    for (extension, named) in [
        (json!({"disabeld": true}), "disabeld"),
        (json!({"disabled": "yes"}), "disabled"),
        (json!({"disableGet": true}), "disableGet"),
        (json!({"endpointControl": {"disablePatch": true}}), "disablePatch"),
        (json!({"endpointControl": true}), "endpointControl"),
        (json!({"authorization": {"roles": [1]}}), "roles"),
    ] {
        let error = read(extension).unwrap_err();
        assert!(error.detail().contains(named), "{error}");
    }
    let misspelt = json!({FEATURES.replace("2.0", "1.0"): {"disabled": true}}).to_string();
    assert!(
        Features::from_resource_type(misspelt.as_bytes()).unwrap_err().detail().contains("1.0")
    );
    assert!(Features::from_resource_type(b"[]").is_err());
    assert_eq!(Features::from_resource_type(br#"{"name": "User"}"#).unwrap(), Features::default());
}

/// Holds a request until the test has met it twice.
struct Gate(Arc<Barrier>);

impl Validator<User> for Gate {
    async fn validate(
        &self,
        _: &Context,
        _: Proposal<'_, User>,
        _: &mut Report<'_, User>,
    ) -> Result<()> {
        self.0.wait().await;
        self.0.wait().await;
        Ok(())
    }
}

#[tokio::test]
async fn an_operation_in_flight_finishes_under_the_old_features_and_the_next_meets_the_new() {
    let barrier = Arc::new(Barrier::new(2));
    let users = Endpoint::new(MemoryStore::new()).validator(Gate(Arc::clone(&barrier)));
    let client = serve(Service::builder(Open).endpoint(users));
    let post = |name| crate::setup::bulk_post(name, "/Users", json!({"userName": name}));
    let change = async {
        barrier.wait().await;
        client.service.update_features("User", |features| features.with_disabled(true)).unwrap();
        assert_eq!(client.get("/Users").await.status, 501);
        barrier.wait().await;
    };
    let (bulk, ()) = tokio::join!(client.bulk(json!([post("a"), post("b")])), change);
    assert_eq!(bulk.each("status"), ["201", "501"]);
}

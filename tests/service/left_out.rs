//! Serving a type without some of its attributes.

use scim_runtime::model::{Email, EnterpriseUser, Group, Member, Name, User};
use scim_runtime::prelude::*;
use scim_runtime::schema::AttributePath;
use scim_tests::Client;
use serde_json::{Value, json};

use crate::setup::{Contents, bulk_patch, place, replace, serve};

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

/// A service that leaves parts out, one that serves all of the same store, and a user's path.
async fn two_views(rules: Rules) -> (Client, Client, String) {
    let store = MemoryStore::new();
    let users = Endpoint::<User>::new(store.clone())
        .without(User::PASSWORD)
        .without(User::TITLE)
        .without(User::ADDRESSES)
        .without(User::NAME.get(Name::MIDDLE_NAME))
        .without(User::EMAILS.get(Email::DISPLAY))
        .without(User::ENTERPRISE.get(EnterpriseUser::COST_CENTER));
    let groups = Endpoint::<Group>::new(store.clone()).without(Group::MEMBERS.get(Member::DISPLAY));
    let narrow = serve(Service::builder(Open).rules(rules).endpoint(users).endpoint(groups));
    let whole =
        serve(Service::builder(Open).resource::<User>(store.clone()).resource::<Group>(store));
    let user = json!({
        "userName": "ana", "title": "hidden", "addresses": [{"locality": "hidden"}],
        "name": {"givenName": "Ana", "middleName": "hidden"},
        "emails": [{"display": "hidden"}, {"value": "a@x", "type": "work", "display": "hidden"}],
        ENTERPRISE: {"department": "Tools", "costCenter": "hidden"},
    });
    let path = place(&whole, "/Users", user).await;
    (narrow, whole, path)
}

async fn hidden(client: &Client, path: &str) -> usize {
    client.get(path).await.body.to_string().matches("hidden").count()
}

#[tokio::test]
async fn what_is_left_out_is_in_no_schema_and_no_reply() {
    let (narrow, whole, path) = two_views(Rules::default()).await;
    for name in ["password", "title", "addresses", "middleName", "costCenter"] {
        let name = format!(r#""name":"{name}""#);
        assert!(whole.get("/Schemas").await.body.to_string().contains(&name));
        assert!(!narrow.get("/Schemas").await.body.to_string().contains(&name));
    }
    for (client, supported) in [(&narrow, false), (&whole, true)] {
        let config = client.get("/ServiceProviderConfig").await.body;
        assert_eq!(config["changePassword"]["supported"], supported);
    }
    for path in [&path, &format!("{path}?attributes=title,name.middleName,emails"), "/Users", "/"] {
        assert_eq!(hidden(&narrow, path).await, 0, "{path}");
    }
    assert_eq!(hidden(&whole, &path).await, 6);
}

#[tokio::test]
async fn a_write_ignores_it_whatever_its_value() {
    let (narrow, whole, path) = two_views(Rules::default()).await;
    let new = json!({"userName": "bo", "password": 1, "title": {}, "name.middleName": "hidden", "costCenter": "hidden"});
    assert_eq!(hidden(&whole, &place(&narrow, "/Users", new).await).await, 0);
    let before = whole.get(&path).await.body;
    for operations in [
        replace("password", "filler"),
        replace("title", json!([1, 2])),
        replace("name", json!({"middleName": null})),
        replace(r#"addresses[type eq "work"].locality"#, "Oslo"),
        replace(r#"emails[type eq "work"].display"#, "Ana"),
        json!([{"op": "add", "value": {"title": "x", ENTERPRISE: {"costCenter": "x"}}}]),
        json!([{"op": "remove", "path": "addresses"}]),
        json!([{"op": "remove", "path": "name", "value": {"middleName": "hidden"}}]),
    ] {
        assert_eq!(narrow.patch(&path, operations.clone()).await.status, 200, "{operations}");
        assert_eq!(
            narrow.bulk(json!([bulk_patch(&path, operations)])).await.each("status"),
            ["200"]
        );
        assert_eq!(whole.get(&path).await.body, before);
    }
    for misspelt in [
        replace("titel", "x"),
        replace("addresses.town", "x"),
        replace("addresses", json!([{"town": "x"}])),
    ] {
        assert_eq!(narrow.patch(&path, misspelt).await.outcome(), (400, "invalidPath"));
    }
}

#[tokio::test]
async fn it_cannot_be_filtered_or_sorted_on() {
    let (narrow, _, path) = two_views(Rules::default()).await;
    for filter in
        ["title pr", r#"name.middleName eq "x""#, "emails[display pr]", "not (costCenter pr)"]
    {
        for place in ["/Users", "/"] {
            let reply = narrow.get(&format!("{place}?filter={filter}")).await;
            assert_eq!(reply.outcome(), (400, "invalidFilter"), "{filter}");
        }
    }
    assert_eq!(narrow.get("/Users?sortBy=title").await.outcome(), (400, "invalidValue"));
    let by_display = json!([{"op": "remove", "path": r#"emails[display eq "hidden"]"#}]);
    assert_eq!(narrow.patch(&path, by_display).await.outcome(), (400, "invalidFilter"));
}

#[tokio::test]
async fn sending_back_what_was_shown_changes_nothing() {
    for rules in [Rules::interop(), Rules::rfc(), Rules::scim_sdk()] {
        let (narrow, whole, path) = two_views(rules).await;
        let (before, shown) = (whole.get(&path).await.body, narrow.get(&path).await.body);
        assert_eq!(narrow.put(&path, shown.clone()).await.status, 200);
        for name in ["name", "emails", ENTERPRISE] {
            assert_eq!(narrow.patch(&path, replace(name, shown[name].clone())).await.status, 200);
        }
        assert_eq!(whole.get(&path).await.body, before);
    }
}

#[tokio::test]
async fn clearing_a_parent_keeps_its_unseen_parts_but_an_element_takes_its_own() {
    let names = ["name", "emails", ENTERPRISE];
    let removals: Value = names.map(|name| json!({"op": "remove", "path": name})).to_vec().into();
    for (method, body) in [
        ("PUT", json!({"userName": "ana"})),
        ("PUT", json!({"userName": "ana", "name": null, "emails": null, ENTERPRISE: null})),
        ("PATCH", json!({"Operations": removals})),
    ] {
        let (narrow, whole, path) = two_views(Rules::default()).await;
        let reply = narrow.send(method, &path, body.to_string()).await;
        assert_eq!((reply.status, names.map(|name| reply.body[name].is_null())), (200, [true; 3]));
        assert_eq!(hidden(&whole, &path).await, 5, "{body}");
        assert_eq!(whole.get(&path).await.body["emails"], json!([{"display": "hidden"}]));
    }
}

#[tokio::test]
async fn members_keep_their_unseen_parts_and_those_name_nobody() {
    let (narrow, whole, _) = two_views(Rules::default()).await;
    let group = json!({"displayName": "g", "members": [{"value": "1", "display": "hidden"}]});
    let path = place(&whole, "/Groups", group).await;
    let nobody = json!([{"display": "Ana"}]);
    assert_eq!(narrow.put(&path, json!({"displayName": "g", "members": nobody})).await.status, 400);
    assert_eq!(narrow.patch(&path, replace("members", nobody)).await.status, 400);
    narrow.patch(&path, replace("members", json!([{"value": "1"}, {"value": "2"}]))).await;
    let members = json!([{"value": "1", "display": "hidden"}, {"value": "2"}]);
    assert_eq!(whole.get(&path).await.body["members"], members);
}

#[tokio::test]
async fn an_element_named_only_by_it_replaces_no_real_one() {
    let (narrow, whole, path) = two_views(Rules::default()).await;
    let before = whole.get(&path).await.body;
    let user = json!({"userName": "ana", "emails": [{"display": "Ana"}]});
    assert_eq!(narrow.put(&path, user.clone()).await.outcome(), (400, "invalidValue"));
    assert_eq!(whole.get(&path).await.body, before);
    assert_eq!(narrow.put(&path, json!({"userName": "ana"})).await.status, 200);
    assert_eq!(narrow.put(&path, user).await.status, 200);
}

#[tokio::test]
async fn the_endpoint_and_the_handler_each_narrow_what_is_served() {
    struct Few(MemoryStore);
    impl Handler<User> for Few {
        fn wrapped(&self) -> Option<&impl Handler<User>> {
            Some(&self.0)
        }

        fn attributes(&self) -> Option<Vec<AttributePath>> {
            Some(vec![User::USER_NAME.into(), User::TITLE.into(), User::EMAILS.into()])
        }
    }
    let users = Endpoint::new(Few(MemoryStore::new())).only(&[
        &User::USER_NAME,
        &User::ACTIVE,
        &User::EMAILS.get(Email::VALUE),
    ]);
    let client = serve(Service::builder(Open).endpoint(users));
    let sent = json!({"userName": "a", "title": "t", "active": true, "emails": [{"value": "e", "type": "work"}]});
    let user = client.post("/Users", sent).await.body;
    let mut keys: Vec<_> = user.as_object().unwrap().keys().collect();
    keys.sort();
    assert_eq!(keys, ["emails", "id", "meta", "schemas", "userName"]);
    assert_eq!(user["emails"], json!([{"value": "e"}]));
    assert_eq!(client.get("/Schemas").await.body["totalResults"], 1);
    assert!(client.get("/ResourceTypes/User").await.body["schemaExtensions"].is_null());
}

#[test]
fn what_a_resource_needs_cannot_be_left_out() {
    let groups = || Endpoint::<Group>::new(MemoryStore::new());
    for (endpoint, name) in [
        (groups().without(Group::ID), "id"),
        (groups().only(&[&Group::MEMBERS]), "displayName"),
        (groups().without(Group::MEMBERS.get(Member::VALUE)), "members.value"),
    ] {
        let error = Service::builder(Open).endpoint(endpoint).build().unwrap_err().to_string();
        assert!(error.contains(&format!("{name} of Group cannot be left out")), "{error}");
    }
}

#[tokio::test]
async fn a_stored_password_outlasts_every_write_that_ignores_one() {
    let store = MemoryStore::new();
    let users = Endpoint::<User>::new(store.clone()).without(User::PASSWORD);
    let client = serve(Service::builder(Open).endpoint(users));
    let user = User::from_json(br#"{"userName": "ana", "password": "real"}"#, &Rules::default());
    let id = store.create(&Context::default(), user.unwrap()).await.unwrap().id.unwrap();
    let path = format!("/Users/{id}");
    for (name, password) in [("bo", json!("filler")), ("cy", Value::Null)] {
        let user = json!({"userName": name, "password": password});
        assert_eq!(client.put(&path, user).await.body["userName"], name);
        assert_eq!(client.patch(&path, replace("password", password)).await.status, 200);
    }
    let user: User = store.get(&Context::default(), &id).await.unwrap().unwrap();
    assert!(user.password.unwrap().verify("real").await.unwrap());
}

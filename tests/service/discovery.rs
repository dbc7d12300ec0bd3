//! `/Schemas`, `/ResourceTypes` and `/ServiceProviderConfig`.

use scim_runtime::Limits;
use scim_runtime::message::ServiceProviderConfig;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::{Action, DiscoveryDocuments};
use scim_tests::{Client, assert_like};
use serde_json::{Value, json};

use crate::setup::{Contents, bulk_post, directory, serve};

#[tokio::test]
async fn every_document_is_found_at_its_own_location() {
    let client = directory();
    for (endpoint, count) in [("/Schemas", 7), ("/ResourceTypes", 4)] {
        let list = client.get(endpoint).await.body;
        assert_eq!(list["totalResults"], count);
        for document in list["Resources"].as_array().unwrap() {
            assert_eq!(
                client.get(document["meta"]["location"].as_str().unwrap()).await.body,
                *document
            );
        }
        assert_eq!(client.get(&format!("{endpoint}/nothing")).await.status, 404);
        let refused = client.post(endpoint, json!({})).await;
        assert_eq!((refused.status, refused.header("allow")), (405, Some("GET")));
    }
}

#[tokio::test]
async fn the_configuration_gives_the_limits_that_are_set() {
    let limits = Limits::default().with_bulk_operations(7).with_body_bytes(999).with_max_page(20);
    let config =
        Client::directory(Rules::default().with_limits(limits)).get("/ServiceProviderConfig").await;
    let expected = json!({"bulk": {"supported": true, "maxOperations": 7, "maxPayloadSize": 999},
        "filter": {"supported": true, "maxResults": 20}, "changePassword": {"supported": true},
        "pagination": {"cursor": true, "defaultPageSize": 20, "maxPageSize": 20},
        "authenticationSchemes": [{"type": "oauthbearertoken"}]});
    assert_like(&config.body, expected);
}

#[tokio::test]
async fn an_attribute_made_unique_at_registration_is_published_so() {
    let schema = directory().get("/Schemas/urn:ietf:params:scim:schemas:core:2.0:Group").await.body;
    assert_like(&schema["attributes"][0], json!({"name": "displayName", "uniqueness": "server"}));
}

#[tokio::test]
async fn the_configuration_is_a_singleton_until_that_is_switched_off() {
    let client = directory();
    assert!(client.service.features("ServiceProviderConfig").unwrap().is_singleton());
    client
        .service
        .update_features("ServiceProviderConfig", |features| features.with_singleton(false))
        .unwrap();
    assert_like(
        &client.get("/ServiceProviderConfig").await.body,
        json!({"Resources": [{"patch": {"supported": true}}]}),
    );
}

#[tokio::test]
async fn a_filter_is_refused_until_auto_filtering_is_on() {
    let client = directory();
    let query = r#"/ResourceTypes?filter=endpoint ne "/Users"&sortBy=name&count=2"#;
    assert_eq!(client.get(query).await.status, 403);
    let automatic = |features: Features| features.with_auto_filtering(true).with_auto_sorting(true);
    client.service.update_features("ResourceType", automatic).unwrap();
    let page = client.get(query).await;
    assert_eq!(page.each("name"), ["Device", "Group"]);
    assert_eq!(page.body["totalResults"], 3);
    client.service.update_features("Schema", automatic).unwrap();
    assert_eq!(
        client.get(r#"/Schemas?filter=meta.resourceType eq "Schema""#).await.body["totalResults"],
        7
    );
}

#[tokio::test]
async fn discovery_needs_a_token_and_has_roles_and_disabled_actions() {
    let client = directory();
    assert_eq!(client.with("Authorization", "").get("/ServiceProviderConfig").await.status, 401);
    client.service.update_features("Schema", |features| features.with_roles(["admin"])).unwrap();
    client
        .service
        .update_features("ResourceType", |features| features.disable(Action::List))
        .unwrap();
    client
        .service
        .update_features("ServiceProviderConfig", |features| features.with_disabled(true))
        .unwrap();
    for (path, status) in [
        ("/Schemas", 403),
        ("/ResourceTypes", 501),
        ("/ResourceTypes/User", 200),
        ("/ServiceProviderConfig", 501),
    ] {
        assert_eq!(client.get(path).await.status, status, "{path}");
    }
}

/// Each member of `document` is among `attributes`.
fn assert_defined(document: &Value, attributes: &Value) {
    for (key, value) in document.as_object().unwrap() {
        if ["schemas", "id", "meta"].contains(&&**key) || key.starts_with("urn:") {
            continue;
        }
        let definition = attributes.as_array().unwrap().iter().find(|a| a["name"] == *key);
        let definition = definition.unwrap_or_else(|| panic!("{key} is not defined"));
        assert_eq!(definition["multiValued"], value.is_array(), "{key}");
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        for item in items.iter().filter(|item| item.is_object()) {
            assert_defined(item, &definition["subAttributes"]);
        }
    }
}

#[tokio::test]
async fn under_scim_sdk_each_discovery_document_fits_a_schema_that_is_served() {
    let client = Client::directory(Rules::scim_sdk());
    client.service.update_features("User", |f| f.with_roles_for(Action::Get, ["hr"])).unwrap();
    let types = client.get("/ResourceTypes").await;
    assert_eq!(types.each("name")[4..], ["Schema", "ResourceType", "ServiceProviderConfig"]);
    let mut documents = vec![client.get("/ServiceProviderConfig").await.body];
    for list in [types, client.get("/Schemas").await] {
        documents.extend(list.body["Resources"].as_array().unwrap().clone());
    }
    // No schema can describe the nesting of the schema of schemas, which is one level deeper.
    for document in documents
        .iter()
        .filter(|document| document["attributes"].is_null() || document["name"] != "Schema")
    {
        for urn in document["schemas"].as_array().unwrap().iter().filter_map(Value::as_str) {
            let schema = client.get(&format!("/Schemas/{urn}")).await.body;
            assert_defined(document.get(urn).unwrap_or(document), &schema["attributes"]);
        }
    }
}

#[tokio::test]
async fn the_features_have_a_schema_exactly_where_they_are_sent() {
    for (rules, roles, sent) in
        [(Rules::interop(), 0, false), (Rules::interop(), 1, true), (Rules::rfc(), 1, false)]
    {
        let features = Features::default().with_roles(["hr"].into_iter().take(roles));
        let groups = Endpoint::<Group>::new(MemoryStore::new()).features(features);
        let client = serve(Service::builder(Open).rules(rules).endpoint(groups));
        for endpoint in ["/Schemas", "/ResourceTypes"] {
            assert_eq!(
                client.get(endpoint).await.body.to_string().contains("ResourceTypeFeatures"),
                sent
            );
        }
    }
}

#[tokio::test]
async fn with_the_singleton_off_the_applications_configurations_are_listed() {
    let realms = [("staff", true), ("a b", false)]
        .map(|(id, bulk)| (id.to_owned(), ServiceProviderConfig::default().with_bulk(bulk)));
    let client = serve(
        Service::builder(BearerToken::new(scim_tests::TOKEN)).configurations(realms.to_vec()),
    );
    assert_eq!(client.get("/ServiceProviderConfig/staff").await.status, 404);
    client.service.update_features("ServiceProviderConfig", |f| f.with_singleton(false)).unwrap();
    let list = client.get("/ServiceProviderConfig").await;
    assert_eq!(list.each("id"), ["staff", "a b"]);
    let second = &list.body["Resources"][1];
    assert_like(
        second,
        json!({"bulk": {"supported": false, "maxOperations": 1000}, "authenticationSchemes": [{}]}),
    );
    assert_eq!(client.get(second["meta"]["location"].as_str().unwrap()).await.body, *second);
}

#[tokio::test]
async fn an_endpoint_that_is_overridden_holds_everywhere() {
    let store = MemoryStore::new();
    let teams = br#"{"name": "Group", "endpoint": "Teams", "description": "A team."}"#;
    let undeletable = Features::default().disable(Action::Delete);
    let groups =
        Endpoint::<Group>::new(store.clone()).features(undeletable).resource_type(teams).unwrap();
    let client = serve(
        Service::builder(Open)
            .endpoint(Endpoint::<User>::new(store).at("/People"))
            .endpoint(groups),
    );
    assert_like(
        &client.get("/ResourceTypes/Group").await.body,
        json!({"endpoint": "/Teams", "description": "A team."}),
    );
    let team = json!({"displayName": "t", "members": [{"value": "bulkId:a"}]});
    let bulk = json!([
        bulk_post("t", "/Teams", team),
        bulk_post("a", "/People", json!({"userName": "a"}))
    ]);
    let locations = client.bulk(bulk).await.each("location");
    assert!(locations[0].starts_with("http://scim.test/People/"), "{locations:?}");
    assert_eq!(client.get(&locations[1]).await.body["members"][0]["$ref"], locations[0]);
    assert_eq!(client.delete(&locations[1]).await.status, 501);
    assert_eq!(client.get("/Users").await.status, 404);
}

#[test]
fn an_override_that_cannot_hold_is_refused() {
    let users = || Endpoint::<User>::new(MemoryStore::new());
    for endpoint in ["", "/a/b", "/a b", "/a?b", "/..", "/schemas", "/Bulk"] {
        assert!(
            Service::builder(Open).endpoint(users().at(endpoint)).build().is_err(),
            "{endpoint}"
        );
    }
    for document in [r#"{"name": "Group"}"#, r#"{"schema": "urn:x"}"#, r#"{"endpoint": 1}"#, "["] {
        assert!(users().resource_type(document.as_bytes()).is_err(), "{document}");
    }
}

#[tokio::test]
async fn the_documents_need_no_service() {
    for rules in [Rules::interop(), Rules::rfc(), Rules::scim_sdk()] {
        let documents = DiscoveryDocuments::of(&[User::descriptor(), Group::descriptor()], &rules);
        let builder = Service::builder(Open).rules(rules).resource::<User>(MemoryStore::new());
        let client = serve(builder.resource::<Group>(MemoryStore::new())).with("Host", "");
        assert_eq!(client.get("/Schemas").await.body, *documents.schemas());
        assert_eq!(client.get("/ResourceTypes").await.body, *documents.resource_types());
    }
}

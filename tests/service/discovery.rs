//! `/Schemas`, `/ResourceTypes` and `/ServiceProviderConfig`.

use scim_runtime::Limits;
use scim_runtime::prelude::*;
use scim_runtime::service::Action;
use scim_tests::{Client, assert_like};
use serde_json::json;

use crate::setup::{Contents, directory};

#[tokio::test]
async fn every_document_is_found_at_its_own_location() {
    let client = directory();
    for (endpoint, count) in [("/Schemas", 6), ("/ResourceTypes", 4)] {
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
        6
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

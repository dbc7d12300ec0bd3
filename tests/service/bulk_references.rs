//! Where `bulkId:x` stands for an id, and where it is only text.

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_tests::{Client, assert_like};
use serde_json::{Value, json};

use crate::setup::{Contents, bulk_patch, bulk_post, place, serve};

const BACKING: &str = "urn:example:Backing";

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Project")]
struct Project {
    id: Option<String>,
    meta: Option<Meta>,
    title: Option<String>,
    #[scim(resource_ref = User)]
    lead_id: Option<String>,
    #[scim(resource_ref = User)]
    crew_ids: Vec<String>,
    desk: Option<Desk>,
    desks: Vec<Desk>,
    parent: Option<Link>,
    links: Vec<Link>,
    pages: Vec<WebPage>,
    #[scim(extension)]
    backing: Option<Backing>,
}

#[derive(Clone, ScimComplex)]
struct Desk {
    value: Option<String>,
    #[scim(resource_ref = User)]
    user_id: Option<String>,
    #[scim(resource_ref = User)]
    guest_ids: Vec<String>,
}

#[derive(Clone, ScimComplex)]
struct Link {
    value: Option<String>,
    #[scim(rename = "$ref", reference_types = ["resource"])]
    reference: Option<String>,
    display: Option<String>,
}

#[derive(Clone, ScimComplex)]
struct WebPage {
    value: Option<String>,
    #[scim(rename = "$ref", reference_types = ["external"])]
    reference: Option<String>,
}

#[derive(Clone, ScimExtension)]
#[scim(schema = "urn:example:Backing")]
struct Backing {
    #[scim(resource_ref = User)]
    sponsor_id: Option<String>,
}

fn projects() -> Client {
    let store = MemoryStore::new();
    serve(
        Service::builder(Open)
            .rules(Rules::scim_sdk())
            .resource::<Project>(store.clone())
            .resource::<User>(store),
    )
}

/// `id` in each position that a reference can have.
fn references(id: &str) -> Vec<Value> {
    vec![
        json!({"leadId": id}),
        json!({"crewIds": ["other", id]}),
        json!({"desk": {"userId": id}}),
        json!({"desks": [{"userId": id}]}),
        json!({"desks": [{"guestIds": [id]}]}),
        json!({"parent": {"value": id}}),
        json!({"links": [{"value": id}]}),
        json!({BACKING: {"sponsorId": id}}),
    ]
}

/// Runs `operation` before a POST with the bulkId `u`, and gives that user's id and the project.
async fn forward(operation: impl FnOnce(&str) -> Value) -> (String, Value) {
    let client = projects();
    let path = place(&client, "/Projects", json!({})).await;
    let reply = client
        .bulk(json!([operation(&path), bulk_post("u", "/Users", json!({"userName": "u"}))]))
        .await;
    assert_like(&reply.body["Operations"], json!([{"bulkId": "u"}, {"response": null}]));
    (reply.each("id").remove(0), client.get(&reply.each("location")[1]).await.body)
}

#[tokio::test]
async fn a_reference_resolves_in_every_position_of_a_post_a_put_and_a_patch() {
    for (index, data) in references("bulkId:u").into_iter().enumerate() {
        let (name, value) = data.as_object().unwrap().iter().next().unwrap();
        for (id, project) in [
            forward(|_| bulk_post("p", "/Projects", data.clone())).await,
            forward(|path| json!({"method": "PUT", "path": path, "data": data})).await,
            forward(|path| bulk_patch(path, json!([{"op": "add", "value": data}]))).await,
            forward(|path| {
                bulk_patch(path, json!([{"op": "replace", "path": name, "value": value}]))
            })
            .await,
        ] {
            assert_like(&project, references(&id).remove(index));
        }
    }
}

#[tokio::test]
async fn a_reference_resolves_in_values_that_had_to_be_repaired() {
    for (value, pointer) in [
        (json!({"desk.userId": "bulkId:u"}), "/desk/userId"),
        (json!({"parent": "bulkId:u"}), "/parent/value"),
        (json!({"parent": r#"{"value": "bulkId:u"}"#}), "/parent/value"),
        (json!({"crewIds": "bulkId:u"}), "/crewIds/0"),
        (json!({"LEADID": ["bulkId:u"]}), "/leadId"),
    ] {
        let (id, project) =
            forward(|path| bulk_patch(path, json!([{"op": "Add", "value": value}]))).await;
        assert_eq!(project.pointer(pointer), Some(&json!(id)), "{value}");
    }
}

#[tokio::test]
async fn a_reference_resolves_in_patch_filters_and_in_the_values_of_a_remove() {
    let both = json!({"crewIds": ["bulkId:u", "x"], "desks": [{"userId": "bulkId:u"}, {"userId": "x"}],
        "links": [{"value": "bulkId:u"}, {"value": "x"}]});
    let operations = json!([
        {"op": "add", "value": both},
        {"op": "remove", "path": r#"crewIds[value eq "bulkId:u"]"#},
        {"op": "add", "path": r#"desks[not (userId eq "bulkId:u")].value"#, "value": "other"},
        {"op": "remove", "path": "links", "value": [{"value": "bulkId:u"}]},
    ]);
    let (_, project) = forward(|path| bulk_patch(path, operations)).await;
    assert_like(
        &project,
        json!({"crewIds": ["x"], "desks": [{"value": null}, {"value": "other"}], "links": [{"value": "x"}]}),
    );
}

#[tokio::test]
async fn anywhere_else_it_is_text() {
    let text = "bulkId:nobody";
    let data = json!({"title": text, "desk": {"value": text}, "parent": {"display": text},
        "pages": [{"value": text}], "leadId": "see bulkId:nobody"});
    let client = projects();
    let reply = client.bulk(json!([bulk_post("p", "/Projects", data.clone())])).await;
    assert_like(&client.get(&reply.each("location")[0]).await.body, data);
    assert_eq!(client.post("/Projects", json!({"leadId": text})).await.body["leadId"], text);
}

#[tokio::test]
async fn any_operation_defines_a_bulk_id_that_a_path_can_use() {
    let client = projects();
    let path = place(&client, "/Projects", json!({})).await;
    let reply = client
        .bulk(json!([
            {"method": "DELETE", "path": "/Projects/bulkId%3Aa%20b"},
            {"method": "PUT", "path": path, "bulkId": "a b", "data": {}},
        ]))
        .await;
    assert_like(
        &reply.body["Operations"],
        json!([{"status": 200}, {"status": 204, "location": format!("http://scim.test{path}")}]),
    );
}

#[tokio::test]
async fn a_simple_reference_is_published_as_the_rules_say() {
    for (rules, types, resource_type) in
        [(Rules::interop(), "resource", json!("User")), (Rules::rfc(), "User", json!(null))]
    {
        let schema =
            Client::directory(rules).get("/Schemas/urn:example:scim:schemas:2.0:Device").await.body;
        let owner = json!({"name": "ownerId", "type": "reference", "referenceTypes": [types], "resourceType": resource_type});
        assert_like(&schema["attributes"], json!({"~has": [owner]}));
    }
}

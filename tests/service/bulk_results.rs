//! What a bulk result holds.

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_runtime::service::{Capabilities, ReturnResources};
use scim_tests::assert_like;
use serde_json::json;

use crate::setup::{Contents, bulk_patch, bulk_post, directory, place, replace, serve};

#[tokio::test]
async fn the_service_the_type_and_the_operation_decide_whether_it_holds_the_resource() {
    use ReturnResources::{ByDefault, Never, OnRequest};
    for (policy, allowed, returned) in [
        (Never, true, [false, false, false]),
        (OnRequest, true, [true, false, false]),
        (ByDefault, true, [true, true, false]),
        (ByDefault, false, [false, false, false]),
    ] {
        for (asked, returned) in [Some(true), None, Some(false)].into_iter().zip(returned) {
            let users = Endpoint::<User>::new(MemoryStore::new())
                .features(Features::default().with_return_on_bulk(allowed));
            let capabilities = Capabilities::default().with_return_resources(policy);
            let client = serve(Service::builder(Open).capabilities(capabilities).endpoint(users));
            let mut operations = [
                bulk_post("u", "/Users", json!({"userName": "a"})),
                json!({"method": "PUT", "path": "/Users/bulkId:u", "data": {"userName": "b"}}),
                bulk_patch("/Users/bulkId:u", replace("userName", "c")),
            ];
            operations.iter_mut().for_each(|operation| operation["returnResource"] = json!(asked));
            let reply = client.bulk(json!(operations)).await;
            for (index, name) in ["a", "b", "c"].into_iter().enumerate() {
                let result = &reply.body["Operations"][index];
                assert_like(
                    result,
                    json!({"version": "*", "location": "*", "response": returned.then(|| json!({"userName": name}))}),
                );
                assert_eq!(result["id"].is_string(), policy != Never);
            }
        }
    }
}

#[tokio::test]
async fn the_resource_is_returned_even_if_a_patch_alone_would_answer_204() {
    let client = directory();
    let members: Vec<_> = (0..1001).map(|n| json!({"value": n.to_string()})).collect();
    let path = place(&client, "/Groups", json!({"displayName": "large", "members": members})).await;
    assert_eq!(client.patch(&path, replace("externalId", "a")).await.status, 204);
    let mut operation = bulk_patch(&path, replace("externalId", "b"));
    operation["returnResource"] = json!(true);
    let reply = client.bulk(json!([operation])).await;
    assert_like(
        &reply.body["Operations"],
        json!([{"status": "200", "response": {"externalId": "b", "members": "*"}}]),
    );
}

#[tokio::test]
async fn the_version_of_a_result_is_a_precondition_for_the_next_request() {
    let client = directory();
    let created = client.bulk(json!([bulk_post("u", "/Users", json!({"userName": "a"}))])).await;
    let (path, version) =
        (format!("/Users/{}", created.each("id")[0]), &created.each("version")[0]);
    let put = |name| json!({"method": "PUT", "path": path, "version": version, "data": {"userName": name}});
    let reply = client
        .bulk(json!([put("b"), put("c"), {"method": "DELETE", "path": path, "version": version}]))
        .await;
    assert_eq!(reply.each("status"), ["200", "412", "412"]);
    assert_eq!(reply.each("location"), vec![format!("http://scim.test{path}"); 3]);
    assert_eq!(client.get(&path).await.body["userName"], "b");
}

#[tokio::test]
async fn a_failure_is_the_error_that_a_single_request_gets() {
    let client = directory();
    client.create("/Devices", json!({"serialNumber": "TAKEN-1"})).await;
    for serial in ["TAKEN-1", "short", "RECALLED-1"] {
        let body = json!({"serialNumber": serial});
        let alone = client.post("/Devices", body.clone()).await;
        let result =
            &client.bulk(json!([bulk_post("d", "/Devices", body)])).await.body["Operations"][0];
        assert_eq!(result["response"], alone.body);
        assert_like(
            result,
            json!({"method": "POST", "bulkId": "d", "status": alone.status.to_string(), "location": null}),
        );
    }
}

#[tokio::test]
async fn patch_that_is_switched_off_is_off_in_bulk_too() {
    let builder = directory::standard(Open, &MemoryStore::new())
        .capabilities(Capabilities::default().with_patch(false));
    let operations = json!([
        bulk_post("u", "/Users", json!({"userName": "a"})),
        bulk_patch("/Users/bulkId:u", replace("title", "x"))
    ]);
    assert_eq!(serve(builder).bulk(operations).await.each("status"), ["201", "501"]);
}

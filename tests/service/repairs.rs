//! Workarounds of the application's own, and what an observer hears of repairs.

use scim_runtime::Workaround;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_runtime::service::Observation;
use serde_json::json;

use crate::observer::observed;
use crate::setup::{bulk_patch, bulk_post, place, replace, serve};

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

fn rules() -> Rules {
    let in_patch = Workaround::custom("job in patch", |operations, _| {
        for operation in operations {
            if let Some(path) = operation.path().map(|path| path.replace("job", "title")) {
                operation.set_path(path);
            }
        }
        Ok(())
    });
    let in_body = Workaround::custom_body("job in body", |body, _| {
        assert!(!body.contains_key("Operations"));
        let job = body.remove("job");
        body.extend(job.map(|job| ("title".to_owned(), job)));
        Ok(())
    });
    Rules::default()
        .with_workaround(in_patch)
        .with_workaround(in_body)
        .with_workaround(Workaround::JSON_TEXT_IN_VALUE)
}

#[tokio::test]
async fn a_workaround_for_bodies_sees_post_and_put_and_its_result_is_checked() {
    let (client, heard) = observed(rules());
    let user = |name, job| json!({"userName": name, "job": job});
    let path = place(&client, "/Users", user("ana", json!("a"))).await;
    assert_eq!(heard()[0]["workarounds"], json!(["job in body"]));
    assert_eq!(client.put(&path, user("ana", json!("b"))).await.body["title"], "b");
    assert_eq!(client.put(&path, user("ana", json!({}))).await.outcome(), (400, "invalidValue"));
    client.bulk(json!([bulk_post("b", "/Users", user("bo", json!("c")))])).await;
    assert_eq!(client.get("/Users?filter=title eq c").await.body["totalResults"], 1);
    let twice = r#"{"userName": "ana", "job": "d", "active": false, "active": true}"#;
    assert_eq!(client.send("PUT", &path, twice).await.outcome(), (400, "invalidSyntax"));
}

#[tokio::test]
async fn exactly_the_workarounds_that_fire_are_heard_of() {
    let (client, heard) = observed(rules());
    let user = json!({"userName": "ana", "x.y": 1, "roles": [{"value": "r"}], ENTERPRISE: {"manager": {"value": "1"}}});
    let path = place(&client, "/Users", user).await;
    assert_eq!(heard()[0]["workarounds"], json!([]));
    let manager = format!("{ENTERPRISE}:manager");
    for (operations, fired) in [
        (replace("title", "t"), vec![]),
        (json!([{"op": "add", "value": {"title": "t", "emails": [{"value": "e"}]}}]), vec![]),
        (
            json!([{"op": "Add", "path": "job", "value": "t"}]),
            vec!["op in any case", "job in patch"],
        ),
        (
            json!([{"op": "remove", "path": "roles", "value": [{"value": "r"}]}]),
            vec!["remove by value"],
        ),
        (json!([{"op": "add", "value": {"name.givenName": "A"}}]), vec!["paths as keys"]),
        (json!([{"op": "add", "value": {"meta": {}}}]), vec!["read-only keys"]),
        (replace("name", r#"{"givenName": "B"}"#), vec!["JSON text"]),
        (replace("roles", json!([{"value": r#"{"value": "s"}"#}])), vec!["JSON text in value"]),
        (replace(&manager, "2"), vec!["scalar for complex"]),
        (replace(&manager, json!({"managerId": "3"})), vec!["managerId"]),
        (replace(&format!("{ENTERPRISE}.division"), "d"), vec!["dot after URN"]),
        (json!([]), vec!["no operations"]),
    ] {
        assert_eq!(client.patch(&path, operations.clone()).await.status, 200, "{operations}");
        assert_eq!(heard()[0]["workarounds"], json!(fired), "{operations}");
        client
            .bulk(json!([bulk_patch(&path, operations), bulk_patch(&path, replace("title", "t"))]))
            .await;
        let heard = heard();
        assert_eq!(
            [&heard[0]["workarounds"], &heard[1]["workarounds"]],
            [&json!(fired), &json!([])]
        );
    }
}

#[tokio::test]
async fn a_bulk_method_in_another_case_is_heard_of() {
    let (client, heard) = observed(rules());
    let post = |method, name| json!({"method": method, "path": "/Users", "bulkId": name, "data": {"userName": name}});
    let delete = json!({"method": "Delete", "path": "/Shoes/1"});
    client.bulk(json!([post("post", "a"), post("POST", "b"), delete])).await;
    let (heard, fired) = (heard(), json!(["op in any case"]));
    assert_eq!([0, 1, 2].map(|at| &heard[at]["workarounds"]), [&fired, &json!([]), &fired]);
}

#[tokio::test]
async fn unknown_and_left_out_attributes_are_heard_of_as_ignored() {
    let (tell, told) = std::sync::mpsc::channel();
    let builder = Service::builder(Open)
        .rules(Rules::default().with_ignore_unknown_in_patch(true))
        .endpoint(Endpoint::<User>::new(MemoryStore::new()).without(User::PASSWORD))
        .observer(move |seen: &Observation<'_>| tell.send(seen.ignored().to_vec()).unwrap());
    let client = serve(builder);
    let user = json!({"emails": [{"value": "a", "x": 1}, {"value": "b", "x": 1}], "id": "1", "password": "p", "shoe": 9, "userName": "a"});
    let path = place(&client, "/Users", user).await;
    assert_eq!(told.recv().unwrap(), ["emails.x", "password", "shoe"]);
    let operations = json!([{"op": "remove", "path": "password"}, {"op": "remove", "path": "keys[value eq \"k\"]"}]);
    client.patch(&path, operations).await;
    assert_eq!(told.recv().unwrap(), ["password", "keys"]);
    client.post("/Users", (0..200).map(|number| (format!("x{number}"), 1)).collect()).await;
    assert_eq!(told.recv().unwrap().len(), 100);
}

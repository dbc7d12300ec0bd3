//! ETags and conditional requests.

use scim_runtime::prelude::*;
use scim_tests::Client;
use serde_json::json;

use crate::plain::Plain;
use crate::setup::{directory, place, replace, serve};

/// A group's path and its ETag, which is not its first.
async fn group(client: &Client) -> (String, String) {
    let path = place(client, "/Groups", json!({"displayName": "new"})).await;
    let reply = client.put(&path, json!({"displayName": path})).await;
    assert_eq!(reply.header("etag"), reply.body["meta"]["version"].as_str());
    (path, reply.header("etag").unwrap().to_owned())
}

/// A header's value, with `TAG` for the quoted version, and whether it matches.
const CONDITIONS: [(&str, bool); 7] = [
    ("W/TAG", true),
    ("TAG", true),
    ("*", true),
    (r#"W/"a,b" , W/TAG,"c""#, true),
    (r#"W/"other""#, false),
    (r#"W/"*""#, false),
    (r#""a,*,b""#, false),
];

#[tokio::test]
async fn tags_are_compared_weakly_alone_in_lists_and_as_a_star() {
    // The store has a patch visitor for groups, and the plain handler has none.
    for client in [directory(), serve(directory::standard(Open, &Plain::default()))] {
        for (condition, matches) in CONDITIONS {
            for (header, proceeds) in [("If-Match", matches), ("If-None-Match", !matches)] {
                for method in ["GET", "PUT", "PATCH", "DELETE"] {
                    let (path, tag) = group(&client).await;
                    let conditional = client
                        .with(header, &condition.replace("TAG", tag.strip_prefix("W/").unwrap()));
                    let reply = match method {
                        "PUT" => {
                            conditional
                                .put(&path, json!({"displayName": path, "externalId": "x"}))
                                .await
                        }
                        "PATCH" => {
                            conditional
                                .patch(&path, replace("members", json!([{"value": "u"}])))
                                .await
                        }
                        _ => conditional.send(method, &path, []).await,
                    };
                    let expected = match (proceeds, method, header) {
                        (true, "DELETE", _) => 204,
                        (true, ..) => 200,
                        (false, "GET", "If-None-Match") => 304,
                        (false, ..) => 412,
                    };
                    assert_eq!(reply.status, expected, "{method} with {header}: {condition}");
                    let unchanged = client.get(&path).await.header("etag") == Some(&tag);
                    assert_eq!(unchanged, !proceeds || method == "GET");
                }
            }
        }
    }
}

#[tokio::test]
async fn not_modified_has_the_tag_and_no_body() {
    let client = directory();
    let (path, tag) = group(&client).await;
    let reply = client.with("If-None-Match", &tag).get(&path).await;
    assert_eq!(
        (reply.status, reply.header("etag"), reply.body.is_null()),
        (304, Some(&*tag), true)
    );
}

#[tokio::test]
async fn a_condition_on_what_does_not_exist_is_not_found() {
    for condition in ["*", "W/\"1\""] {
        let client = directory().with("If-Match", condition);
        assert_eq!(client.delete("/Users/none").await.status, 404);
        assert_eq!(client.patch("/Groups/none", replace("displayName", "x")).await.status, 404);
    }
}

#[tokio::test]
async fn of_parallel_writes_with_one_tag_exactly_one_wins_even_across_services() {
    let handler = Plain::default();
    let clients = [(); 2].map(|()| serve(directory::standard(Open, &handler)));
    let (path, tag) = group(&clients[0]).await;
    let mut writes = tokio::task::JoinSet::new();
    for n in 0..16 {
        let (client, path) = (clients[n % 2].with("If-Match", &tag), path.clone());
        writes
            .spawn(async move { client.patch(&path, replace("externalId", n.to_string())).await });
    }
    let mut replies = writes.join_all().await;
    replies.sort_by_key(|reply| reply.status);
    assert_eq!(replies.iter().filter(|reply| reply.status == 412).count(), 15);
    assert_eq!(clients[0].get(&path).await.body, replies[0].body);
}

#[tokio::test]
async fn a_conditional_delete_does_not_remove_what_changed_after_its_check() {
    let handler = Plain::default();
    let clients = [(); 2].map(|()| serve(directory::standard(Open, &handler)));
    let (path, tag) = group(&clients[0]).await;
    let conditional = clients[1].with("If-Match", &tag);
    handler.calls();
    let (patched, deleted) = tokio::join!(biased; clients[0].patch(&path, replace("externalId", "x")), conditional.delete(&path));
    assert_eq!((patched.status, deleted.status), (200, 412));
    assert_eq!(handler.calls(), ["get", "get", "replace", "delete", "get"]);
}

//! Which attributes a reply holds.

use scim_runtime::prelude::*;
use scim_runtime::service::{Capabilities, ReturnResources};
use scim_tests::{assert_like, bulk_request};
use serde_json::{Value, json};

use crate::setup::{bulk_post, place, replace, serve, serving};

const EXTRA: &str = "urn:example:Extra";

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Card")]
struct Card {
    id: Option<String>,
    meta: Option<Meta>,
    title: String,
    plain: Option<String>,
    #[scim(returned = "always")]
    always: Option<String>,
    #[scim(returned = "request")]
    asked: Option<String>,
    #[scim(returned = "never")]
    never: Option<String>,
    #[scim(write_only)]
    secret: Option<String>,
    face: Option<Face>,
    #[scim(extension)]
    extra: Option<Extra>,
}

#[derive(Clone, ScimComplex)]
struct Face {
    plain: Option<String>,
    #[scim(returned = "request")]
    asked: Option<String>,
    #[scim(write_only)]
    secret: Option<String>,
}

#[derive(Clone, ScimExtension)]
#[scim(schema = "urn:example:Extra")]
struct Extra {
    plain: Option<String>,
    #[scim(returned = "request")]
    asked: Option<String>,
}

/// Each value names its attribute.
fn card() -> Value {
    json!({"title": "=title", "plain": "=plain", "always": "=always", "asked": "=asked", "never": "=never",
        "secret": "=secret", "face": {"plain": "=face.plain", "asked": "=face.asked", "secret": "=face.secret"},
        EXTRA: {"plain": "=extra.plain", "asked": "=extra.asked"}})
}

/// The names of the values of [`card`] in `body`, in alphabetical order.
fn shown(body: &Value) -> String {
    let text = body.to_string();
    let mut names: Vec<_> = text.split('"').filter_map(|value| value.strip_prefix('=')).collect();
    names.sort_unstable();
    names.join(" ")
}

#[tokio::test]
async fn the_first_rule_that_applies_decides() {
    let client = serving::<Card>(Rules::default());
    let path = place(&client, "/Cards", card()).await;
    for (query, expected) in [
        ("", "always extra.plain face.plain plain title"),
        ("attributes=&excludedAttributes=", "always extra.plain face.plain plain title"),
        ("attributes=never,secret,face.secret", "always"),
        ("excludedAttributes=always,id,title,face,urn:example:Extra", "always plain"),
        ("attributes=plain,asked&excludedAttributes=plain", "always asked"),
        ("attributes=face", "always face.asked face.plain"),
        ("attributes=face&excludedAttributes=face.plain", "always face.asked"),
        ("attributes=face.asked&excludedAttributes=face", "always"),
        ("attributes=urn:example:Card", "always asked face.asked face.plain plain title"),
        (
            "attributes=urn:example:Card,urn:example:Extra&excludedAttributes=face,title",
            "always asked extra.asked extra.plain plain",
        ),
        (
            "attributes=urn:example:Extra:asked,urn:example:Card:face.plain",
            "always extra.asked face.plain",
        ),
        ("ATTRIBUTES=nonsense, PLAIN ,face.nonsense", "always plain"),
        ("attributes=nonsense", "always"),
        ("excludedAttributes=nonsense", "always extra.plain face.plain plain title"),
    ] {
        let body = client.get(&format!("{path}?{query}")).await.body;
        assert_eq!(shown(&body), expected, "{query}");
        assert!(body["id"].is_string(), "{query}");
        assert_eq!(body["schemas"].get(1).is_some(), expected.contains("extra"), "{query}");
    }
}

#[tokio::test]
async fn required_attributes_come_back_by_a_switch_unless_they_are_excluded() {
    let client = serving::<Card>(Rules::scim_sdk());
    let path = place(&client, "/Cards", card()).await;
    assert_eq!(
        shown(&client.get(&format!("{path}?attributes=plain")).await.body),
        "always plain title"
    );
    let excluding = format!("{path}?attributes=plain&excludedAttributes=title");
    assert_eq!(shown(&client.get(&excluding).await.body), "always plain");
}

#[tokio::test]
async fn what_is_returned_on_request_comes_back_only_from_the_write_that_sent_it() {
    let client = serving::<Card>(Rules::default());
    let asked = |body: &Value| {
        shown(body).split(' ').filter(|name| name.ends_with("asked")).collect::<Vec<_>>().join(" ")
    };
    let path = place(&client, "/Cards", card()).await;
    assert_eq!(asked(&client.post("/Cards", card()).await.body), "asked extra.asked face.asked");
    assert_eq!(asked(&client.put(&path, card()).await.body), "asked extra.asked face.asked");
    assert_eq!(asked(&client.patch(&path, replace("plain", "new")).await.body), "");
    assert_eq!(
        asked(&client.patch(&path, replace("face", json!({"plain": "new"}))).await.body),
        ""
    );
    assert_eq!(
        asked(&client.patch(&path, replace("face.asked", "=face.asked")).await.body),
        "face.asked"
    );
    assert_eq!(asked(&client.post("/Cards?attributes=title", card()).await.body), "");
}

#[tokio::test]
async fn the_parameters_apply_to_every_reply_that_holds_a_resource() {
    let extras = Capabilities::default()
        .with_bulk_get(true)
        .with_return_resources(ReturnResources::ByDefault);
    let client =
        serve(Service::builder(Open).capabilities(extras).resource::<Card>(MemoryStore::new()));
    let path = place(&client, "/Cards", card()).await;
    let with = |path: &str| format!("{path}?attributes=plain,title&excludedAttributes=title");
    let search = json!({"attributes": ["plain", "title"], "excludedAttributes": ["title"]});
    let get = |path: &str| bulk_request(json!([{"method": "GET", "path": path}]));
    let replies = [
        client.get(&with(&path)).await,
        client.get(&with("/Cards")).await,
        client.get(&with("/")).await,
        client.post("/Cards/.search", search.clone()).await,
        client.post("/.search", search).await,
        client.post(&with("/Cards/.search"), json!({})).await,
        client.post(&with("/.search"), json!({})).await,
        client.put(&with(&path), card()).await,
        client.patch(&with(&path), replace("asked", "=asked")).await,
        client.post(&with("/Cards"), card()).await,
        client.post("/Bulk", get(&with(&path))).await,
        client.post(&with("/Bulk"), get(&path)).await,
        client.post(&with("/Bulk"), bulk_request(json!([bulk_post("c", "/Cards", card())]))).await,
    ];
    for (index, reply) in replies.iter().enumerate() {
        assert_eq!(shown(&reply.body), "always plain", "reply {index}");
    }
}

#[tokio::test]
async fn the_headers_stay_when_meta_is_left_out() {
    let reply =
        serving::<Card>(Rules::default()).post("/Cards?excludedAttributes=meta", card()).await;
    assert_like(&reply.body, json!({"id": "*", "meta": null}));
    assert!(reply.header("etag").is_some() && reply.header("location").is_some());
}

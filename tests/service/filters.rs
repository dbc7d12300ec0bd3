//! Filters and sorts on one resource type.

use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::Capabilities;
use scim_tests::{Client, assert_like};
use serde_json::json;

use crate::plain::Plain;
use crate::setup::{Contents, directory, serve};

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

async fn staff() -> Client {
    let client = directory();
    for user in [
        json!({"userName": "a", "title": "Öl", "active": true, "externalId": "b", ENTERPRISE: {"manager": {"value": "m"}},
            "emails": [{"value": "z@one.test", "type": "home"}, {"value": "b@two.test", "type": "work", "primary": true}]}),
        json!({"userName": "b", "title": "öl", "active": false, "externalId": "B", "emails": [{"value": "c@one.test", "type": "work"}]}),
        json!({"userName": "c", "title": "ant", "externalId": "a"}),
        json!({"userName": "d"}),
    ] {
        client.create("/Users", user).await;
    }
    client
}

#[tokio::test]
async fn the_whole_grammar_selects_what_it_should() {
    let client = staff().await;
    for (filter, expected) in [
        (r#"title eq "ÖL""#, "ab"),
        (r#"externalId eq "B""#, "b"),
        (r#"title ne "öl""#, "cd"),
        (r#"title eq null"#, "d"),
        (r#"title ne null"#, "abc"),
        (r#"active ne true"#, "bcd"),
        (r#"title co "N" or title sw "x" or title ew "x""#, "c"),
        (r#"userName gt "A" and userName le "C""#, "bc"),
        (r#"userName ge "c" and not (userName lt "d")"#, "d"),
        (r#"userName eq "d" or title pr and active eq false"#, "bd"),
        (r#"(userName eq "d" or title pr) and active eq false"#, "b"),
        (r#"emails co "two""#, "a"),
        (r#"emails[type eq "work" and value co "one"]"#, "b"),
        (r#"emails.type eq "work" and emails.value co "one""#, "ab"),
        (&format!(r#"{ENTERPRISE}:manager eq "m""#), "a"),
        (&format!(r#"schemas eq "{ENTERPRISE}""#), "a"),
        (r#"meta.created gt "2020-01-01T00:00:00Z""#, "abcd"),
        (r#"meta.resourceType eq "User" and not (title pr)"#, "d"),
        (r#"not (meta[resourceType sw "Us"]) or userName eq "a""#, "a"),
        (r#"meta[resourceType pr and created pr] and meta.resourceType ne null"#, "abcd"),
        (r#"meta.resourceType eq "user""#, ""),
    ] {
        let got = client.get(&format!("/Users?sortBy=userName&filter={filter}")).await;
        assert_eq!(got.each("userName").concat(), expected, "{filter}");
        assert_eq!(got.body["totalResults"], expected.len());
        let posted =
            client.post("/Users/.search", json!({"filter": filter, "sortBy": "userName"})).await;
        assert_eq!(posted.body, got.body);
    }
}

#[tokio::test]
async fn a_query_that_cannot_be_understood_never_reaches_the_handler() {
    let handler = Plain::default();
    let client = serve(Service::builder(Open).resource::<User>(handler.clone()));
    for filter in [
        "title",
        "title eq",
        "(title pr",
        "title pr or",
        "shoe pr",
        "name.shoe pr",
        "active gt true",
        r#"name eq "x""#,
        r#"meta.created eq "soon""#,
        "password pr",
        r#"password eq "x""#,
        r#"meta.location co "x""#,
    ] {
        assert_eq!(
            client.get(&format!("/Users?filter={filter}")).await.outcome(),
            (400, "invalidFilter"),
            "{filter}"
        );
    }
    for query in [
        "sortBy=shoe",
        "sortBy=name",
        "sortBy=password",
        "sortBy=title&sortOrder=up",
        "count=ten",
        "startIndex=1.5",
        "filter=title pr&filter=active pr",
        "filter=title eq \"%E9\"",
    ] {
        assert_eq!(
            client.get(&format!("/Users?{query}")).await.outcome(),
            (400, "invalidValue"),
            "{query}"
        );
    }
    assert!(handler.calls().is_empty());
}

#[tokio::test]
async fn a_filter_in_the_url_of_a_search_is_never_dropped() {
    let client = staff().await;
    let path = "/Users/.search?filter=active eq false";
    assert_eq!(client.post(path, json!({"count": 9})).await.each("userName"), ["b"]);
    assert_eq!(
        client.post(path, json!({"filter": "title pr"})).await.outcome(),
        (400, "invalidValue")
    );
}

#[tokio::test]
async fn unassigned_values_sort_last_and_descending_is_the_exact_reverse() {
    let client = staff().await;
    for (attribute, start) in
        [("externalId", "bcad"), ("emails", "ab"), ("active", "ba"), ("TITLE", "c")]
    {
        let ascending = client.get(&format!("/Users?sortBy={attribute}")).await.each("userName");
        assert!(ascending.concat().starts_with(start), "{attribute}: {ascending:?}");
        let descending =
            client.get(&format!("/Users?sortBy={attribute}&sortOrder=descending")).await;
        assert!(descending.each("userName").iter().rev().eq(&ascending), "{attribute}");
    }
}

#[tokio::test]
async fn what_is_switched_off_is_refused_and_announced_so() {
    let off = Capabilities::default()
        .with_filter(false)
        .with_sort(false)
        .with_cursors(false)
        .with_patch(false)
        .with_bulk(false)
        .with_etag(false);
    let automatic = Features::default().with_auto_filtering(true).with_auto_sorting(true);
    let groups = Endpoint::<Group>::new(MemoryStore::new()).features(automatic);
    let client = serve(Service::builder(Open).capabilities(off).endpoint(groups));
    for endpoint in ["/Groups", "/"] {
        assert_eq!(
            client.get(&format!("{endpoint}?filter=id pr")).await.outcome(),
            (400, "invalidFilter")
        );
        assert_eq!(client.get(&format!("{endpoint}?sortBy=id")).await.status, 400);
        assert_eq!(
            client.get(&format!("{endpoint}?cursor=")).await.outcome(),
            (400, "invalidCursor")
        );
    }
    let created = client.post("/Groups", json!({"displayName": "g"})).await;
    assert_eq!((created.status, created.header("etag")), (201, None));
    assert_eq!(client.patch("/Groups/any", json!([])).await.status, 501);
    assert_eq!(client.bulk(json!([])).await.status, 501);
    let no = json!({"supported": false});
    let announced = json!({"filter": no, "sort": no, "patch": no, "bulk": no, "etag": no, "changePassword": no, "pagination": null});
    assert_like(&client.get("/ServiceProviderConfig").await.body, announced);
}

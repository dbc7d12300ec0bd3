//! Searching every resource type at once.

use directory::Device;
use scim_runtime::Limits;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_tests::Client;
use serde_json::json;

use crate::plain::Plain;
use crate::setup::{Contents, serve, walk};

/// Each resource's `externalId` is a letter, and so is the `displayName` of those that have one.
async fn mixed(store: impl directory::Store) -> Client {
    let client = serve(directory::full(Open, &store));
    for (endpoint, letters) in [("/Users", "fadh"), ("/Groups", "cgbe"), ("/Devices", "ji")] {
        for letter in letters.chars() {
            let body = json!({"externalId": letter, "userName": letter, "displayName": letter, "serialNumber": format!("SERIAL-{letter}")});
            client.create(endpoint, body).await;
        }
    }
    client.get("/Settings").await;
    client
}

async fn on_every_handler() -> [Client; 3] {
    [
        mixed(MemoryStore::new()).await,
        mixed(Plain::default()).await,
        mixed(Plain::with_longest_page(1)).await,
    ]
}

#[tokio::test]
async fn sorted_pages_interleave_the_types() {
    for client in on_every_handler().await {
        for (count, by_cursor) in
            [(1, true), (3, false), (3, true), (4, false), (10, true), (11, false)]
        {
            let query = format!("/?count={count}&sortBy=externalId");
            assert_eq!(walk(&client, &query, by_cursor, "externalId").await.concat(), "abcdefghij");
            let descending = format!("{query}&sortOrder=descending");
            assert_eq!(
                walk(&client, &descending, by_cursor, "externalId").await.concat(),
                "jihgfedcba"
            );
        }
    }
}

#[tokio::test]
async fn unsorted_pages_hold_each_resource_once_type_after_type() {
    for client in on_every_handler().await {
        let mut whole = Vec::new();
        for endpoint in ["/Users", "/Groups", "/Devices"] {
            whole.extend(walk(&client, &format!("{endpoint}?"), false, "id").await);
        }
        for count in 1..=11 {
            for by_cursor in [false, true] {
                assert_eq!(
                    walk(&client, &format!("/?count={count}"), by_cursor, "id").await,
                    whole,
                    "{count} {by_cursor}"
                );
            }
        }
    }
}

#[tokio::test]
async fn an_attribute_that_a_type_lacks_is_unassigned() {
    let client = mixed(MemoryStore::new()).await;
    for (filter, expected) in [
        (r#"displayName pr"#, "abcdefgh"),
        (r#"displayName eq null"#, "ij"),
        (r#"userName ne "a""#, "bcdefghij"),
        (r#"not (userName pr) and not (members[value pr]) and externalId gt "d""#, "egij"),
        (r#"userName eq "a" or serialNumber eq "SERIAL-j""#, "aj"),
        (r#"urn:ietf:params:scim:schemas:core:2.0:Group:displayName pr"#, "bceg"),
    ] {
        let found =
            client.post("/.search", json!({"filter": filter, "sortBy": "externalId"})).await;
        assert_eq!(found.each("externalId").concat(), expected, "{filter}");
    }
    for by_cursor in [false, true] {
        let mut names =
            walk(&client, "/?sortBy=displayName&count=3", by_cursor, "displayName").await;
        assert_eq!(names, ["a", "b", "c", "d", "e", "f", "g", "h", "", ""]);
        names.reverse();
        let descending = "/?sortBy=displayName&sortOrder=descending&count=1";
        assert_eq!(walk(&client, descending, by_cursor, "displayName").await, names);
    }
}

#[tokio::test]
async fn an_attribute_that_no_type_has_or_that_is_secret_is_refused() {
    let client = mixed(MemoryStore::new()).await;
    for filter in ["shoe pr", "userName pr or shoe pr", "pin pr"] {
        assert_eq!(
            client.post("/.search", json!({"filter": filter})).await.outcome(),
            (400, "invalidFilter")
        );
    }
    for attribute in ["shoe", "pin"] {
        assert_eq!(client.post("/.search", json!({"sortBy": attribute})).await.status, 400);
    }
}

#[tokio::test]
async fn a_handler_is_asked_only_what_concerns_its_type() {
    let handler = Plain::default();
    let client = mixed(handler.clone()).await;
    for (filter, asked) in [
        (
            r#"userName eq "a" or serialNumber eq "x""#,
            &[
                r#"list User where userName eq "a" 0+100"#,
                r#"list Device where serialNumber eq "x" 0+99"#,
            ][..],
        ),
        (r#"meta.resourceType eq "Group""#, &["list Group 0+100"]),
        (
            r#"meta.resourceType ne "User" and displayName eq "b""#,
            &[r#"list Group where displayName eq "b" 0+100"#],
        ),
    ] {
        handler.calls();
        client.post("/.search", json!({"filter": filter})).await;
        assert_eq!(handler.calls(), asked);
    }
}

#[tokio::test]
async fn sorting_by_the_resource_type_needs_nothing_of_a_handler() {
    let handler = Plain::default();
    let client = mixed(handler.clone()).await;
    let letters = walk(&client, "/?sortBy=meta.resourceType&count=3", true, "externalId").await;
    for (letters, of_type) in
        [(&letters[..2], "ij"), (&letters[2..6], "bceg"), (&letters[6..], "adfh")]
    {
        assert!(letters.iter().all(|letter| of_type.contains(letter)), "{letters:?}");
    }
    assert!(handler.calls().iter().all(|call| !call.contains("resourceType")));
}

#[tokio::test]
async fn a_type_that_cannot_be_listed_adds_nothing() {
    struct Unlisted;
    impl Handler<Device> for Unlisted {}
    let client = serve(
        Service::builder(Open).resource::<Device>(Unlisted).resource::<User>(MemoryStore::new()),
    );
    client.create("/Users", json!({"userName": "a"})).await;
    assert_eq!(walk(&client, "/?count=1", true, "userName").await, ["a"]);
}

#[tokio::test]
async fn a_sorted_search_has_a_highest_start_index() {
    let rules = Rules::default().with_limits(Limits::default().with_root_search_index(5));
    let store = MemoryStore::new();
    let client = serve(
        Service::builder(Open)
            .rules(rules)
            .resource::<User>(store.clone())
            .resource::<Group>(store),
    );
    assert_eq!(client.get("/?sortBy=id&startIndex=5").await.status, 200);
    assert_eq!(client.get("/?sortBy=id&startIndex=6").await.outcome(), (400, "tooMany"));
    assert_eq!(client.get("/?startIndex=6").await.status, 200);
}

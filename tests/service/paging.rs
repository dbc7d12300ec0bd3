//! Pages by index and by cursor, whoever cuts them.

use scim_runtime::Limits;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_tests::{Client, assert_like};
use serde_json::json;

use crate::plain::Plain;
use crate::setup::{Contents, directory, serve, serving, walk};

fn automatic(filtering: bool, sorting: bool) -> Features {
    Features::default().with_auto_filtering(filtering).with_auto_sorting(sorting)
}

async fn users(handler: impl Handler<User>, features: Features) -> Client {
    let client = serve(Service::builder(Open).endpoint(Endpoint::new(handler).features(features)));
    for name in "gbjdfahcie".chars() {
        client
            .create(
                "/Users",
                json!({"userName": name, "active": !"aei".contains(name), "title": "same"}),
            )
            .await;
    }
    client
}

#[tokio::test]
async fn a_page_is_cut_once_with_every_mix_of_automatic_and_own_work() {
    for (filtering, sorting) in [(false, false), (true, false), (false, true), (true, true)] {
        let features = automatic(filtering, sorting);
        for client in [
            users(Plain::default(), features.clone()).await,
            users(MemoryStore::new(), features).await,
        ] {
            let query = "/Users?filter=active eq true&sortBy=userName&count=3";
            let page = client.get(&format!("{query}&startIndex=3")).await;
            assert_eq!(page.each("userName").concat(), "dfg");
            assert_like(&page.body, json!({"totalResults": 7, "startIndex": 3, "itemsPerPage": 3}));
            for by_cursor in [false, true] {
                assert_eq!(walk(&client, query, by_cursor, "userName").await.concat(), "bcdfghj");
                let descending = format!("{query}&sortOrder=descending");
                assert_eq!(
                    walk(&client, &descending, by_cursor, "userName").await.concat(),
                    "jhgfdcb"
                );
                let whole = client.get("/Users").await.each("id");
                for tied in [
                    "/Users?count=4",
                    "/Users?count=5&sortBy=title",
                    "/Users?count=1&sortBy=nickName",
                ] {
                    assert_eq!(walk(&client, tied, by_cursor, "id").await, whole, "{tied}");
                }
            }
        }
    }
}

#[tokio::test]
async fn the_handler_gets_only_the_work_that_is_not_automatic() {
    for (filtering, sorting, asked) in [
        (false, false, "list User where active eq true by userName 2+3"),
        (true, false, "list User by userName"),
        (false, true, "list User where active eq true"),
        (true, true, "list User"),
    ] {
        let handler = Plain::default();
        let client = users(handler.clone(), automatic(filtering, sorting)).await;
        handler.calls();
        client.get("/Users?filter=ACTIVE EQ true&sortBy=username&startIndex=3&count=3").await;
        assert_eq!(handler.calls(), [asked]);
    }
}

#[tokio::test]
async fn a_handler_may_cut_its_pages_shorter_than_asked() {
    let client = users(Plain::with_longest_page(3), Features::default()).await;
    for by_cursor in [false, true] {
        let names = walk(&client, "/Users?sortBy=userName&count=8", by_cursor, "userName").await;
        assert_eq!(names.concat(), "abcdefghij");
    }
}

#[tokio::test]
async fn count_and_start_index_are_brought_within_their_limits() {
    let client = serving::<User>(
        Rules::default().with_limits(Limits::default().with_default_page(2).with_max_page(4)),
    );
    for name in 0..6 {
        client.create("/Users", json!({"userName": name.to_string()})).await;
    }
    for (query, start, length) in [
        ("", 1, 2),
        ("count=&startIndex=&filter=&sortBy=&unknown=1", 1, 2),
        ("count=99", 1, 4),
        ("count=0", 1, 0),
        ("count=-1", 1, 0),
        ("startIndex=0", 1, 2),
        ("startIndex=6", 6, 1),
        ("startIndex=7", 7, 0),
        ("startIndex=99999999999999999999&count=99999999999999999999", i32::MAX, 0),
    ] {
        let page = client.get(&format!("/Users?{query}")).await;
        assert_like(
            &page.body,
            json!({"totalResults": 6, "startIndex": start, "itemsPerPage": length}),
        );
        assert_eq!(page.each("id").len(), length, "{query}");
    }
}

#[tokio::test]
async fn a_cursor_holds_its_place_while_resources_come_and_go() {
    for client in [
        users(MemoryStore::new(), Features::default()).await,
        users(Plain::default(), automatic(true, true)).await,
    ] {
        let query = "/Users?sortBy=userName&count=4&attributes=id,userName&cursor=";
        let first = client.get(query).await;
        for id in &first.each("id")[1..] {
            client.delete(&format!("/Users/{id}")).await;
        }
        client.create("/Users", json!({"userName": "ee"})).await;
        let second =
            client.get(&format!("{query}{}", first.body["nextCursor"].as_str().unwrap())).await;
        assert_eq!(second.each("userName"), ["e", "ee", "f", "g"]);
    }
}

#[tokio::test]
async fn a_cursor_continues_after_a_value_of_any_type() {
    let client = directory();
    for n in [3, 1, 4, 2] {
        let device = json!({"serialNumber": format!("SERIAL{n}"), "memoryGb": n, "weightKg": f64::from(n) / 10.0,
            "purchased": format!("2030-01-01T00:00:00.00000000{n}+01:00"), "assetTag": format!("{}{n}", "é".repeat(2000)),
            "kind": if n < 3 { "laptop" } else { "phone" }, "site": {"room": format!("\"{n}\\")}});
        client.create("/Devices", device).await;
    }
    client.create("/Devices", json!({"serialNumber": "SERIAL5", "leased": true})).await;
    for attribute in [
        "memoryGb",
        "weightKg",
        "purchased",
        "assetTag",
        "kind",
        "leased",
        "site.room",
        "meta.created",
    ] {
        let whole = client.get(&format!("/Devices?sortBy={attribute}")).await.each("id");
        let query = format!("/Devices?sortBy={attribute}&count=1&attributes=id");
        assert_eq!(walk(&client, &query, true, "id").await, whole, "{attribute}");
    }
}

#[tokio::test]
async fn a_cursor_works_only_for_the_query_that_issued_it() {
    let client = users(MemoryStore::new(), Features::default()).await;
    let first = client.get("/Users?sortBy=userName&count=2&cursor").await;
    let cursor = first.body["nextCursor"].as_str().unwrap();
    for query in
        ["sortBy=title", "sortBy=userName&sortOrder=descending", "sortBy=userName&filter=id pr"]
    {
        assert_eq!(
            client.get(&format!("/Users?{query}&cursor={cursor}")).await.outcome(),
            (400, "invalidCursor")
        );
    }
    for end in 1..cursor.len() {
        let cut = client.get(&format!("/Users?sortBy=userName&cursor={}", &cursor[..end])).await;
        assert_eq!(cut.outcome(), (400, "invalidCursor"));
    }
    assert_eq!(
        client.get(&format!("/Users?sortBy=userName&cursor={cursor}&startIndex=3")).await.status,
        400
    );
    let posted = json!({"sortBy": "userName", "cursor": cursor, "count": 1});
    assert_eq!(client.post("/Users/.search", posted).await.each("userName"), ["c"]);
}

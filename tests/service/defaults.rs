//! Defaults in requests, in replies and in `/Schemas`.

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_tests::{Client, assert_like};
use serde_json::{Value, json};

use crate::setup::{Contents, place, serve, serving};

const LEASE: &str = "urn:example:Lease";

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Desk")]
struct Desk {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(default = "oak", max_length = 5)]
    wood: Option<String>,
    #[scim(default = true)]
    free: Option<bool>,
    #[scim(default = -2)]
    floor: Option<i8>,
    #[scim(default = 1.5)]
    width: Option<f64>,
    #[scim(default = "2030-01-01T00:00:00Z")]
    until: Option<DateTime>,
    #[scim(default = "AQID")]
    key: Option<Binary>,
    #[scim(default = Side::North)]
    side: Option<Side>,
    #[scim(default = ["lamp", "chair"], max_items = 2)]
    kit: Vec<String>,
    screen: Option<Screen>,
    spares: Vec<Screen>,
    #[scim(extension)]
    lease: Option<Lease>,
}

#[derive(Clone, ScimEnum)]
enum Side {
    North,
    South,
}

#[derive(Clone, ScimComplex)]
struct Screen {
    make: Option<String>,
    #[scim(default = 24)]
    inches: u8,
}

#[derive(Clone, ScimExtension)]
#[scim(schema = "urn:example:Lease")]
struct Lease {
    holder: Option<String>,
    #[scim(default = 12)]
    months: Option<u8>,
}

fn defaults() -> Value {
    json!({"wood": "oak", "free": true, "floor": -2, "width": 1.5, "until": "2030-01-01T00:00:00Z",
        "key": "AQID", "side": "north", "kit": ["lamp", "chair"]})
}

/// A service with these switches, and one on the same store that shows only what is stored.
fn switched(in_requests: bool, in_replies: bool) -> (Client, Client) {
    let store = MemoryStore::new();
    let with = |requests, replies| {
        let rules =
            Rules::default().with_defaults_in_requests(requests).with_defaults_in_replies(replies);
        serve(Service::builder(Open).rules(rules).resource::<Desk>(store.clone()))
    };
    (with(in_requests, in_replies), with(false, false))
}

#[tokio::test]
async fn one_switch_decides_what_is_stored_and_the_other_what_is_shown() {
    for (in_requests, in_replies) in [(true, true), (true, false), (false, true), (false, false)] {
        let (client, raw) = switched(in_requests, in_replies);
        let path = place(&client, "/Desks", json!({})).await;
        let (shown, stored) = (client.get(&path).await.body, raw.get(&path).await.body);
        for (name, default) in defaults().as_object().unwrap() {
            assert_eq!(stored.get(name), in_requests.then_some(default), "{name}");
            assert_eq!(shown.get(name), (in_requests || in_replies).then_some(default), "{name}");
        }
    }
}

#[tokio::test]
async fn a_value_that_is_sent_wins_even_if_it_is_false_zero_or_empty_text() {
    let sent = json!({"wood": "", "free": false, "floor": 0, "side": "south", "kit": ["fan"]});
    assert_like(&serving::<Desk>(Rules::default()).post("/Desks", sent.clone()).await.body, sent);
}

#[tokio::test]
async fn what_put_or_patch_unassigns_gets_its_default_again() {
    let (client, raw) = switched(true, false);
    let path = place(&client, "/Desks", json!({"wood": "ash", "kit": ["fan"], "floor": 9})).await;
    let removals =
        json!([{"op": "remove", "path": "wood"}, {"op": "replace", "path": "kit", "value": []}]);
    client.patch(&path, removals).await;
    assert_like(
        &raw.get(&path).await.body,
        json!({"wood": "oak", "kit": ["lamp", "chair"], "floor": 9}),
    );
    client.put(&path, json!({"free": null})).await;
    assert_like(&raw.get(&path).await.body, defaults());
}

#[tokio::test]
async fn a_sub_attributes_default_needs_its_parent_and_comes_before_the_required_check() {
    let client = serving::<Desk>(Rules::default());
    let bare = client.post("/Desks", json!({})).await.body;
    assert_like(
        &bare,
        json!({"schemas": [Desk::SCHEMA], "screen": null, "spares": null, LEASE: null}),
    );
    let body = json!({"screen": {"make": "a"}, "spares": [{"make": "b"}], LEASE: {"holder": "c"}});
    let filled =
        json!({"screen": {"inches": 24}, "spares": [{"inches": 24}], LEASE: {"months": 12}});
    assert_like(&client.post("/Desks", body.clone()).await.body, filled);
    assert_eq!(
        switched(false, true).0.post("/Desks", body).await.faulty(),
        ["screen.inches", "spares.inches"]
    );
}

#[tokio::test]
async fn each_default_is_published_with_its_type() {
    let schema = serving::<Desk>(Rules::default()).get("/Schemas/urn:example:Desk").await.body;
    for (name, default) in defaults().as_object().unwrap() {
        assert_like(
            &schema["attributes"],
            json!({"~has": [{"name": name, "defaultValue": default}]}),
        );
    }
}

#[tokio::test]
async fn a_default_is_changed_added_and_taken_away_in_one_running_service() {
    let (client, other) = (serving::<Desk>(Rules::default()), serving::<Desk>(Rules::default()));
    let service = &client.service;
    service.set_default::<Desk>(Desk::WOOD, "pine").unwrap();
    service.set_default::<Desk>(Desk::KIT, ["fan"]).unwrap();
    service.set_default::<Desk>(Desk::FREE, None::<bool>).unwrap();
    service.set_default::<Desk>(Desk::SCREEN.get(Screen::MAKE), "Acme").unwrap();
    service.set_default::<Desk>(Desk::LEASE.get(Lease::MONTHS), 6).unwrap();
    let body = json!({"screen": {"inches": 9}, "spares": [{"inches": 9}], LEASE: {"holder": "c"}});
    let changed = json!({"wood": "pine", "kit": ["fan"], "free": null, "screen": {"make": "Acme"},
        "spares": [{"make": null}], LEASE: {"months": 6}});
    assert_like(&client.post("/Desks", body.clone()).await.body, changed);
    assert_like(&other.post("/Desks", body).await.body, defaults());
    let published = json!({"~has": [{"name": "wood", "defaultValue": "pine"}, {"name": "free", "defaultValue": null}]});
    assert_like(&client.get("/Schemas/urn:example:Desk").await.body["attributes"], published);
}

#[tokio::test]
async fn a_new_default_shows_in_replies_for_what_is_stored_already() {
    let client = serving::<User>(Rules::default());
    let path = place(&client, "/Users", json!({"userName": "ana"})).await;
    client.service.set_default::<User>(User::PREFERRED_LANGUAGE, "EN").unwrap();
    assert_eq!(client.get(&path).await.body["preferredLanguage"], "EN");
    assert_eq!(client.get("/Users").await.each("preferredLanguage"), ["EN"]);
    assert_eq!(client.get("/Users?attributes=title").await.each("preferredLanguage"), [""]);
}

#[tokio::test]
async fn a_default_that_does_not_fit_is_refused_and_the_old_one_stays() {
    let client = serving::<Desk>(Rules::default());
    let service = &client.service;
    for (refusal, named) in [
        (service.set_default::<Desk>(Desk::WOOD, "mahogany"), "wood"),
        (service.set_default::<Desk>(Desk::FLOOR, 200), "floor"),
        (service.set_default::<Desk>(Desk::FREE, "yes"), "free"),
        (service.set_default::<Desk>(Desk::SIDE, "west"), "side"),
        (service.set_default::<Desk>(Desk::KIT, ["a", "b", "c"]), "kit"),
        (service.set_default::<Desk>(Desk::SCREEN, json!({})), "screen"),
        (service.set_default::<Desk>(Desk::ID, "the-same"), "id"),
        (service.set_default::<User>(User::TITLE, "Lead"), "User"),
    ] {
        assert!(refusal.expect_err(named).detail().contains(named));
    }
    assert_like(&client.post("/Desks", json!({})).await.body, defaults());
}

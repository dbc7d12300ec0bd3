//! The constraint keywords, and how violations are reported.

use scim_runtime::Limits;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_tests::assert_like;
use serde_json::{Value, json};

use crate::setup::{Contents, place, replace, serving};

const COVER: &str = "urn:example:Cover";

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Parcel")]
struct Parcel {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(min_length = 2, max_length = 4)]
    code: Option<String>,
    #[scim(pattern = "a|b+")]
    route: Option<String>,
    #[scim(minimum = -5, maximum = 10, multiple_of = 5)]
    degrees: Option<i32>,
    #[scim(minimum = 0.1, maximum = 0.7, multiple_of = 0.1)]
    share: Option<f64>,
    #[scim(min_items = 2, max_items = 3, max_length = 1)]
    marks: Vec<String>,
    #[scim(not_before = "2030-01-01T00:00:00Z", not_after = "2031-01-01T00:00:00Z")]
    due: Option<DateTime>,
    sender: Option<Party>,
    stops: Vec<Party>,
    #[scim(extension)]
    cover: Option<Cover>,
}

#[derive(Clone, ScimComplex)]
struct Party {
    #[scim(max_length = 3)]
    code: String,
    note: Option<String>,
}

#[derive(Clone, ScimExtension)]
#[scim(schema = "urn:example:Cover")]
struct Cover {
    #[scim(maximum = 9)]
    code: Option<u8>,
}

/// An attribute, values at its bounds, and values just past them.
fn bounds() -> [(&'static str, Value, Value); 6] {
    [
        ("code", json!(["ab", "日本語字"]), json!(["é", "abcde", ""])),
        ("route", json!(["a", "bbb"]), json!(["ab", "xa", "a\n", "A"])),
        ("degrees", json!([-5, 0, 10]), json!([-10, 15, 3, 2.5])),
        ("share", json!([0.1, 0.3, 0.7]), json!([0, 0.8, 0.25])),
        (
            "marks",
            json!([["a", "b"], ["a", "b", "c"]]),
            json!([["a"], ["a", "b", "c", "d"], ["a", "bb"]]),
        ),
        (
            "due",
            json!(["2030-01-01T00:00:00Z", "2031-01-01T02:00:00+02:00"]),
            json!(["2030-01-01T01:00:00+02:00", "2031-01-01T00:00:00.001Z"]),
        ),
    ]
}

#[tokio::test]
async fn each_keyword_holds_at_its_bound_and_not_past_it_in_post_put_and_patch() {
    let client = serving::<Parcel>(Rules::default());
    for (name, fitting, unfitting) in bounds() {
        for (values, fits) in [(fitting, true), (unfitting, false)] {
            for value in values.as_array().unwrap() {
                let path = place(&client, "/Parcels", json!({})).await;
                for reply in [
                    client.post("/Parcels", json!({name: value})).await,
                    client.patch(&path, replace(name, value.clone())).await,
                    client.put(&path, json!({name: value})).await,
                ] {
                    if fits {
                        assert!(reply.status < 300, "{name} {value}: {}", reply.body);
                    } else {
                        assert_eq!(reply.outcome(), (400, "invalidValue"), "{name} {value}");
                        assert_eq!(reply.faulty(), [name]);
                    }
                }
                assert_eq!(client.get(&path).await.body[name].is_null(), !fits);
            }
        }
    }
}

#[tokio::test]
async fn the_size_of_a_list_is_that_of_the_whole_result_of_a_patch() {
    let client = serving::<Parcel>(Rules::default());
    let path = place(&client, "/Parcels", json!({"marks": ["a", "b", "c"]})).await;
    let add = json!({"op": "add", "path": "marks", "value": ["d"]});
    let remove = json!({"op": "remove", "path": "marks[value eq \"a\"]"});
    assert_eq!(client.patch(&path, json!([add])).await.faulty(), ["marks"]);
    assert_eq!(
        client.patch(&path, json!([add, remove])).await.body["marks"],
        json!(["b", "c", "d"])
    );
}

#[tokio::test]
async fn all_violations_come_at_once_by_dotted_name_with_the_urn_of_an_extension() {
    let body = json!({"code": "x", "degrees": "warm", "sender": {"code": "long"},
        "stops": [{"note": "no code"}], COVER: {"code": 10}});
    let reply = serving::<Parcel>(Rules::default()).post("/Parcels", body).await;
    let names = ["code", "degrees", "sender.code", "stops.code", "urn:example:Cover:code"];
    assert_eq!(reply.outcome(), (400, "invalidValue"));
    assert_eq!(reply.faulty(), names);
    assert!(names.iter().all(|name| reply.detail().contains(name)), "{}", reply.detail());
}

#[tokio::test]
async fn violations_are_capped_and_their_values_cut_short() {
    let rules = Rules::default().with_limits(Limits::default().with_violations(3));
    let stops: Vec<_> = (0..50).map(|n| json!({"code": n.to_string().repeat(10_000)})).collect();
    let reply = serving::<Parcel>(rules).post("/Parcels", json!({"stops": stops})).await;
    assert_like(&reply.body["errors"], json!({"fieldErrors": {"stops.code": ["*", "*", "*"]}}));
    assert!(
        reply.detail().contains("47 more") && reply.detail().len() < 1000,
        "{}",
        reply.detail()
    );
}

#[tokio::test]
async fn errors_is_sent_as_the_rules_say() {
    for (rules, with_checks, without) in [
        (Rules::interop(), true, false),
        (Rules::rfc(), false, false),
        (Rules::scim_sdk(), true, true),
    ] {
        let parcel = json!({"schemas": [Parcel::SCHEMA], "code": "x"});
        let parcel = serving::<Parcel>(rules.clone()).post("/Parcels", parcel).await;
        let user = serving::<User>(rules).post("/Users", json!({"schemas": [User::SCHEMA]})).await;
        assert_eq!([parcel.outcome(), user.outcome()], [(400, "invalidValue"); 2]);
        assert_eq!(
            [&parcel, &user].map(|reply| reply.body["errors"].is_object()),
            [with_checks, without]
        );
    }
}

#[tokio::test]
async fn the_keywords_are_published_unless_the_rules_are_strict() {
    let path = "/Schemas/urn:example:Parcel";
    let published = json!({"attributes": {"~has": [
        {"name": "code", "minLength": 2, "maxLength": 4},
        {"name": "route", "pattern": "a|b+"},
        {"name": "degrees", "minimum": -5, "maximum": 10, "multipleOf": 5},
        {"name": "marks", "minItems": 2, "maxItems": 3},
        {"name": "due", "notBefore": "2030-01-01T00:00:00Z", "notAfter": "2031-01-01T00:00:00Z"},
    ]}});
    assert_like(&serving::<Parcel>(Rules::default()).get(path).await.body, published);
    let strict = serving::<Parcel>(Rules::rfc()).get(path).await.body;
    assert_like(&strict["attributes"][0], json!({"name": "code", "minLength": null}));
}

//! Each limit, at its default and configured: the last request within it and the first beyond.

use scim_runtime::bulk::BulkRequest;
use scim_runtime::prelude::*;
use scim_runtime::{Limits, Result};
use scim_tests::vessel::Vessel;
use scim_tests::{Client, bulk_request};
use serde_json::{Value, json};

use crate::coercions::harbour;
use crate::table::{failure, read, vessel};

type Setter = fn(Limits, usize) -> Limits;

pub fn limited(set: Setter, limit: usize) -> Rules {
    Rules::default().with_limits(set(Limits::default(), limit))
}

/// `attempt` makes a request of the given size.
#[track_caller]
pub fn check<T>(
    default: usize,
    set: Setter,
    status: u16,
    attempt: impl Fn(usize, &Rules) -> Result<T>,
) {
    for (limit, rules) in [(default, Rules::default()), (20, limited(set, 20))] {
        assert_eq!(attempt(limit, &rules).err().map(|error| error.to_string()), None);
        let error = attempt(limit + 1, &rules).err().expect("a refusal");
        assert_eq!(error.status(), status, "{error}");
        assert!(error.detail().contains(&format!("limit of {limit}")), "{error}");
    }
}

fn nested(depth: usize) -> String {
    format!("{}{}", "[".repeat(depth), "]".repeat(depth))
}

#[test]
fn a_body_has_at_most_32_mebibytes() {
    check(32 << 20, Limits::with_body_bytes, 413, |bytes, rules| {
        Vessel::from_json(format!(r#"{{"name":"{}"}}"#, "x".repeat(bytes - 11)).as_bytes(), rules)
    });
}

#[test]
fn json_nests_at_most_32_deep_even_where_it_is_ignored() {
    let body =
        |depth: usize| format!(r#"{{"name":"x","Operations":[],"keel":{}}}"#, nested(depth - 1));
    check(32, Limits::with_json_depth, 400, |depth, rules| {
        Vessel::from_json(body(depth).as_bytes(), rules)
    });
    check(32, Limits::with_json_depth, 400, |depth, rules| {
        Patch::<Vessel>::from_json(body(depth).as_bytes(), rules)
    });
    check(32, Limits::with_json_depth, 400, |depth, rules| {
        BulkRequest::from_json(body(depth).as_bytes(), rules)
    });
}

#[test]
fn nesting_far_beyond_the_limit_overflows_no_stack() {
    let deep = nested(100_000);
    for key in ["keel", "ports", "engine", "meta", "schemas"] {
        for rules in [Rules::interop(), Rules::rfc()] {
            let error =
                Vessel::from_json(format!(r#"{{"{key}":{deep}}}"#).as_bytes(), &rules).unwrap_err();
            assert_eq!(error.status(), 400);
        }
    }
    assert_eq!(
        failure(&Rules::default(), json!({}), json!([["add", "engine", deep]])).status(),
        400
    );
    assert_eq!("not (".repeat(100_000).parse::<Filter<Vessel>>().unwrap_err().status(), 400);
}

#[test]
fn a_body_has_at_most_4_million_values() {
    check(4_000_000, Limits::with_json_values, 413, |values, rules| {
        // In short lists of 16 values each, which the limit on elements leaves alone.
        let short = format!("[{}0],", "0,".repeat(14));
        let list = short.repeat((values - 4) / 16) + &"0,".repeat((values - 4) % 16);
        Patch::<Vessel>::from_json(
            format!(r#"{{"Operations":[],"x":[{list}0]}}"#).as_bytes(),
            rules,
        )
    });
    let body = json!({"name": "x", "soundings": vec![0; 20]}).to_string();
    assert_eq!(
        Vessel::from_json(body.as_bytes(), &limited(Limits::with_json_values, 20))
            .unwrap_err()
            .status(),
        413
    );
}

#[test]
fn a_filter_nests_at_most_32_deep() {
    let wrapped = |depth, term| format!("{}{term}{}", "not (".repeat(depth), ")".repeat(depth));
    check(32, Limits::with_filter_depth, 400, |depth, rules| {
        Filter::<Vessel>::parse(&wrapped(depth, "name pr"), rules)
    });
    check(32, Limits::with_filter_depth, 400, |depth, rules| {
        read::<Vessel>(
            rules,
            json!([["remove", format!("radios[{}]", wrapped(depth - 1, "type pr"))]]),
        )
    });
}

#[test]
fn a_filter_has_at_most_10_000_terms_and_a_chain_is_not_nesting() {
    for joint in [" or ", " and "] {
        check(10_000, Limits::with_filter_terms, 400, |terms, rules| {
            let filter = Filter::<Vessel>::parse(&vec!["(name pr)"; terms].join(joint), rules)?;
            assert!(filter.matches(&vessel(json!({}))));
            Ok(filter.to_string())
        });
    }
    check(10_000, Limits::with_filter_terms, 400, |terms, rules| {
        read::<Vessel>(
            rules,
            json!([["remove", format!("radios[{}]", vec!["type pr"; terms].join(" or "))]]),
        )
    });
}

#[test]
fn a_patch_has_at_most_10_000_operations() {
    check(10_000, Limits::with_patch_operations, 413, |count, rules| {
        read::<Vessel>(rules, vec![json!(["remove", "berths"]); count].into())
    });
}

#[test]
fn a_bulk_request_has_at_most_1_000_operations() {
    check(1_000, Limits::with_bulk_operations, 413, |count, rules| {
        let operations = vec![json!({"method": "DELETE", "path": "/Users/a"}); count];
        BulkRequest::from_json(bulk_request(operations.into()).to_string().as_bytes(), rules)
    });
}

#[test]
fn at_most_100_violations_are_reported_with_their_values_cut_short() {
    let body = json!({"name": "x", "soundings": vec!["ø".repeat(5_000); 150]}).to_string();
    for (limit, rules) in [(100, Rules::default()), (3, limited(Limits::with_violations, 3))] {
        let error = Vessel::from_json(body.as_bytes(), &rules).unwrap_err();
        assert_eq!(error.violations().len(), limit);
        assert!(error.detail().len() < limit * 400, "{}", error.detail().len());
    }
}

#[tokio::test]
async fn a_page_has_100_resources_by_default_and_1_000_at_most() {
    let small = Limits::default().with_default_page(2).with_max_page(3);
    for (limits, sizes) in [(Limits::default(), [100, 1_000]), (small, [2, 3])] {
        let client = harbour(Rules::default().with_limits(limits));
        for _ in 0..=sizes[1] {
            client.create("/Vessels", json!({"name": "x"})).await;
        }
        for (query, size) in ["", "?count=99999999999999999999"].into_iter().zip(sizes) {
            assert_eq!(client.get(&format!("/Vessels{query}")).await.body["itemsPerPage"], size);
        }
    }
}

#[tokio::test]
async fn a_sorted_search_at_the_root_starts_at_10_000_at_most() {
    for (limit, rules) in
        [(10_000, Rules::default()), (20, limited(Limits::with_root_search_index, 20))]
    {
        let client = Client::directory(rules);
        let search =
            |index: usize| client.post("/.search", json!({"sortBy": "id", "startIndex": index}));
        assert_eq!(search(limit).await.status, 200);
        assert_eq!(search(limit + 1).await.outcome(), (400, "tooMany"));
    }
}

async fn bulk_get(client: &Client, id: &str, levels: usize) -> Value {
    let operation =
        json!({"method": "GET", "path": format!("/Groups/{id}"), "maxResourceLevel": levels});
    client.bulk(json!([operation])).await.body["Operations"][0].take()
}

#[tokio::test]
async fn bulk_get_follows_at_most_5_levels() {
    for (limit, rules) in [(5, Rules::default()), (2, limited(Limits::with_bulk_get_levels, 2))] {
        let client = Client::directory(rules);
        let id = client.create("/Groups", json!({"displayName": "Crew"})).await;
        assert_eq!(bulk_get(&client, &id, limit).await["status"], "200");
        let refusal = bulk_get(&client, &id, limit + 1).await;
        assert_eq!(refusal["status"], "400");
        assert!(refusal.to_string().contains(&format!("limit of {limit}")), "{refusal}");
    }
}

#[tokio::test]
async fn bulk_get_returns_at_most_10_000_resources() {
    for (limit, rules) in
        [(10_000, Rules::default()), (3, limited(Limits::with_bulk_get_resources, 3))]
    {
        let client = Client::directory(rules);
        for (resources, status) in [(limit, "200"), (limit + 1, "413")] {
            let members: Value =
                (1..resources).map(|n| json!({"value": n.to_string(), "type": "User"})).collect();
            let id =
                client.create("/Groups", json!({"displayName": status, "members": members})).await;
            let result = bulk_get(&client, &id, 1).await;
            assert_eq!(result["status"], status);
            assert_eq!(result.to_string().contains(&format!("limit of {limit}")), status == "413");
        }
    }
}

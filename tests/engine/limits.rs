//! Each limit, at its default and configured: the last request within it and the first beyond.

use scim_runtime::bulk::BulkRequest;
use scim_runtime::prelude::*;
use scim_runtime::{Limits, Result, Workaround};
use scim_tests::vessel::Vessel;
use scim_tests::{Client, bulk_request};
use serde_json::{Value, json};

use crate::coercions::harbour;
use crate::table::{failure, read, vessel};

type Setter = fn(Limits, usize) -> Limits;

fn limited(set: Setter, limit: usize) -> Rules {
    Rules::default().with_limits(set(Limits::default(), limit))
}

/// `attempt` makes a request of the given size.
#[track_caller]
fn check<T>(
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
        Patch::<Vessel>::from_json(
            format!(r#"{{"Operations":[],"x":[{}0]}}"#, "0,".repeat(values - 4)).as_bytes(),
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
fn a_patch_that_multiplies_its_size_by_a_lists_runs_out_of_steps() {
    let radios =
        json!({"radios": (0..2_000).map(|n| json!({"value": n.to_string()})).collect::<Vec<_>>()});
    let copies = json!([["add", "radios.display", "x".repeat(60_000)]]);
    let error = failure(&Rules::default(), radios.clone(), copies);
    assert_eq!(error.scim_type(), Some(ScimType::TooMany));
    assert!(error.detail().contains("limit of 100000000 steps"), "{error}");
    patches! { [limited(Limits::with_patch_steps, 5_000)];
        radios, (vec![["remove", "radios[type pr]"]; 2]) => "same";
        radios, (vec![["remove", "radios[type pr]"]; 3]) => "tooMany";
    }
}

#[test]
fn a_patch_that_reads_a_long_text_again_and_again_runs_out_of_steps() {
    let long = "x".repeat(160_000);
    let mut radios = vec![json!({"value": "a"}); 20];
    radios.push(json!({"value": long, "type": "hf"}));
    let start = json!({"radios": radios, "holds": [{"cargo": [long]}]});
    for operation in [
        json!(["remove", r#"radios[value co "y"]"#]),
        json!(["remove", r#"radios.value"#, "y"]),
        json!(["add", r#"radios[type eq "hf"].display"#, "y"]),
        json!(["add", "holds.cargo", ["y"]]),
    ] {
        let rules = limited(Limits::with_patch_steps, 100_000);
        let apply = |count| {
            read(&rules, vec![operation.clone(); count].into())?.apply(&mut vessel(start.clone()))
        };
        assert!(apply(5).is_ok(), "{operation}");
        assert_eq!(apply(20).unwrap_err().scim_type(), Some(ScimType::TooMany), "{operation}");
    }
}

#[test]
fn keys_that_are_paths_count_as_operations_and_get_no_copy_of_a_huge_op() {
    let keys =
        |count| (0..count).map(|n| (format!("radios[type eq {n}].value"), "a")).collect::<Value>();
    check(10_000, Limits::with_patch_operations, 413, |count, rules| {
        read::<Vessel>(rules, json!([{"op": "add", "value": keys(count)}]))
    });
    let count = Workaround::custom("count", |operations, _| {
        assert_eq!(operations.len(), 1);
        Ok(())
    });
    patches! { [Rules::default().with_workaround(count)];
        {}, [{"op": "\n".repeat(1_000), "value": keys(100)}] => "invalidSyntax";
    }
}

fn chain(terms: usize, term: impl Fn(usize) -> String) -> String {
    (0..terms).map(term).collect::<Vec<_>>().join(" or ")
}

#[tokio::test]
async fn a_query_that_searches_long_texts_again_and_again_runs_out_of_steps() {
    let client = harbour(Rules::default());
    client
        .create("/Vessels", json!({"name": "x", "hullNumber": format!("1{}", "ø".repeat(1 << 20))}))
        .await;
    let search = |terms| {
        client.post("/.search", json!({"filter": chain(terms, |_| "hullNumber sw \"2\"".into())}))
    };
    assert_eq!(search(40).await.body["totalResults"], 0);
    let refusal = search(50).await;
    assert_eq!(refusal.outcome(), (400, "tooMany"));
    assert!(refusal.detail().contains("limit of 100000000 steps"), "{}", refusal.body);
}

#[tokio::test]
async fn a_chain_of_equalities_takes_one_step_for_each_value() {
    let client = harbour(limited(Limits::with_query_steps, 100));
    for number in 0..20 {
        let radios = json!([{"value": format!("r{number}")}]);
        client.create("/Vessels", json!({"name": format!("Ø{number}"), "radios": radios})).await;
    }
    let filter = |operator: &str| {
        let names = chain(500, |n| format!("name {operator} \"ø{}\"", n + 15));
        json!({"filter": format!("{names} or radios[value eq \"R3\"] or id eq \"x\" or berths pr")})
    };
    assert_eq!(client.post("/.search", filter("eq")).await.body["totalResults"], 6);
    assert_eq!(client.post("/.search", filter("ew")).await.outcome(), (400, "tooMany"));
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

//! Requests within the limits on size whose cost would multiply.

use scim_runtime::prelude::*;
use scim_runtime::{Limits, Workaround};
use scim_tests::Client;
use scim_tests::vessel::Vessel;
use serde_json::{Value, json};

use crate::coercions::harbour;
use crate::limits::{check, limited};
use crate::table::{failure, read, vessel};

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

#[tokio::test]
async fn a_huge_group_name_is_not_copied_to_every_member() {
    let client = Client::directory(Rules::default());
    let user = client.create("/Users", json!({"userName": "ana"})).await;
    let name = "海".repeat(10_000);
    let group = client.create("/Groups", json!({"displayName": name, "members": [user]})).await;
    assert_eq!(client.get(&format!("/Groups/{group}")).await.body["displayName"], name);
    let shown = &client.get(&format!("/Users/{user}")).await.body["groups"][0]["display"];
    assert_eq!(*shown, "海".repeat(333));
}

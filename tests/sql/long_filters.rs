//! Filters at the parser's limits stay within the databases' own.

use scim_runtime::prelude::*;
use scim_runtime::sql::Dialect;
use serde_json::json;

use crate::fixture::Fixture;
use crate::probe::mapping;

on_both_databases!(
    ten_thousand_alternatives_run,
    ten_thousand_conjuncts_run,
    the_deepest_nesting_of_long_chains_runs,
    the_most_subqueries_run,
);

/// `#` in the term counts from 1.
fn chain(term: &str, joint: &str, length: usize) -> String {
    let terms = (1..=length).map(|number| term.replace('#', &number.to_string()));
    terms.collect::<Vec<_>>().join(joint)
}

async fn fixture(dialect: Dialect) -> Fixture {
    let ports = json!([{"value": "v4999", "speed": 4999}]);
    let probes = json!([{"note": "v9999", "count": 0, "tags": ["v9999"], "ports": ports}, {}]);
    Fixture::of(dialect, probes).await
}

async fn ten_thousand_alternatives_run(dialect: Dialect) {
    let fixture = fixture(dialect).await;
    for term in [r#"note eq "v#""#, r#"note sw "v#""#, "count lt #", r#"tags eq "v#""#] {
        fixture.expect(&chain(term, " or ", 10_000), "a").await;
    }
    fixture.expect(&chain(r#"tags ne "v#""#, " or ", 10_000), "ab").await;
    fixture.expect(&chain(r#"ports[value eq "v#" and speed eq #]"#, " or ", 5_000), "a").await;
}

async fn ten_thousand_conjuncts_run(dialect: Dialect) {
    let fixture = fixture(dialect).await;
    for term in [r#"note ne "v#""#, r#"not (tags eq "v#")"#] {
        fixture.expect(&chain(term, " and ", 10_000), "b").await;
    }
    fixture.expect(&chain("count lt #", " and ", 10_000), "a").await;
    fixture.expect(&format!("ports[{}]", chain("speed gt -#", " and ", 10_000)), "a").await;
}

async fn the_deepest_nesting_of_long_chains_runs(dialect: Dialect) {
    let level =
        format!("{} or {}", chain("speed lt -#", " or ", 150), chain("speed gt #", " and ", 150));
    let nested =
        (0..30).fold("addresses pr".to_owned(), |inner, _| format!("{level} and not ({inner})"));
    let fixture = fixture(dialect).await;
    fixture.expect(&format!("not (ports[{nested}])"), "ab").await;
    fixture.expect(&format!("ports[{nested} or speed eq 4999]"), "a").await;
}

async fn the_most_subqueries_run(dialect: Dialect) {
    let fixture = fixture(dialect).await;
    fixture.expect(&chain("ports.speed gt #", " and ", 500), "a").await;
    fixture.expect(&chain(r#"tags eq "v9999""#, " and ", 500), "a").await;
}

#[test]
fn one_subquery_more_is_refused_with_the_limit() {
    let filter = chain("ports.speed gt #", " and ", 501).parse().unwrap();
    let error = mapping(Dialect::Sqlite, None).condition(&filter).unwrap_err();
    assert_eq!(error.scim_type(), Some(ScimType::InvalidFilter));
    assert!(error.detail().contains("limit of 500"), "{error}");
}

#[test]
fn more_values_than_a_database_binds_are_refused() {
    let filter = (0..40_000).map(|n| crate::probe::Probe::COUNT.eq(n)).reduce(Filter::or).unwrap();
    let error = mapping(Dialect::Sqlite, None).condition(&filter).unwrap_err();
    assert_eq!(error.scim_type(), Some(ScimType::InvalidFilter));
    assert!(error.detail().contains("limit of 32000"), "{error}");
}

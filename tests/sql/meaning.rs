//! What filters and sorts mean where SQL's own habits differ.

use scim_runtime::prelude::*;
use scim_runtime::sql::{Dialect, Encoding, Sql, Value};
use scim_tests::Client;
use serde_json::json;

use crate::fixture::Fixture;
use crate::probe::{Port, Probe, mapping};

on_both_databases!(
    an_unassigned_attribute_is_unequal_to_everything,
    an_empty_string_is_assigned_but_not_present,
    wildcards_and_quotes_are_plain_text,
    a_nul_in_a_filter_is_no_error,
    only_a_folded_column_gives_unicode_folding,
    a_number_that_is_not_finite_compares_as_in_memory,
    the_primary_value_or_else_the_first_is_sorted_by,
    integer_ids_page_as_numbers_and_sort_as_text,
    a_cursor_survives_deletions_and_dates_that_the_database_rounds,
    a_cursor_with_an_impossible_id_is_refused,
    a_constant_can_be_sorted_by,
    placeholders_follow_the_callers_own,
    a_filter_from_a_patch_path_picks_child_rows,
);

async fn an_unassigned_attribute_is_unequal_to_everything(dialect: Dialect) {
    let probes = json!([{}, {"note": "x", "tags": ["x"]}, {"note": "y", "tags": ["x", "y"]}]);
    let fixture = Fixture::of(dialect, probes).await;
    fixture.expect(r#"note ne "x""#, "ac").await;
    fixture.expect(r#"not (note gt "x")"#, "ab").await;
    fixture.expect(r#"tags ne "x""#, "ac").await;
    fixture.expect(r#"tags[value ne "x"]"#, "c").await;
    fixture.expect(r#"not (tags eq "x")"#, "a").await;
}

async fn an_empty_string_is_assigned_but_not_present(dialect: Dialect) {
    let probes = json!([{}, {"site": {"room": ""}}, {"urn:example:Cover": {"provider": "x"}}]);
    let fixture = Fixture::of(dialect, probes).await;
    fixture.expect("site.room pr", "").await;
    fixture.expect("site.room ne null", "b").await;
    fixture.expect("site pr", "b").await;
    fixture.expect(r#"schemas eq "urn:example:Cover""#, "c").await;
    fixture.expect("schemas pr", "abc").await;
    fixture.expect("schemas eq null", "").await;
}

async fn wildcards_and_quotes_are_plain_text(dialect: Dialect) {
    let probes = json!([{"code": "50%_"}, {"code": "500A"}, {"code": "a\\'); --"}]);
    let fixture = Fixture::of(dialect, probes).await;
    fixture.expect(r#"code co "%""#, "a").await;
    fixture.expect(r#"code sw "50_""#, "").await;
    fixture.expect(r#"code ew "a""#, "").await;
    fixture.expect(r#"code sw "a\\'); --""#, "c").await;
    fixture.expect(&format!("code co \"{}\"", "x".repeat(100_000)), "").await;
}

async fn a_nul_in_a_filter_is_no_error(dialect: Dialect) {
    let fixture = Fixture::of(dialect, json!([{"code": "m"}, {"code": "ma"}, {}])).await;
    fixture.expect(r#"code eq "m\u0000" or code sw "m\u0000""#, "").await;
    fixture.expect(r#"code ne "m\u0000""#, "abc").await;
    fixture.expect(r#"code ge "m\u0000z""#, "b").await;
    fixture.expect(r#"code lt "m\u0000""#, "a").await;
}

async fn only_a_folded_column_gives_unicode_folding(dialect: Dialect) {
    let fixture = Fixture::of(dialect, json!([{"name": "Éva Weiß", "note": "Éva Weiß"}])).await;
    fixture.expect(r#"name eq "éVA WEISS""#, "a").await;
    fixture.expect(r#"note eq "ÉVA WEIß" and note sw "Év" and note ew "Iß""#, "a").await;
    assert_eq!(fixture.found(r#"note eq "Éva Weiss""#).await, "");
    let lowered = fixture.database.lock().await.run("SELECT lower('É')", &[]).await;
    let by_locale = if lowered == ["é"] { "a" } else { "" };
    assert_eq!(fixture.found(r#"note eq "éva weiß""#).await, by_locale);
}

async fn a_number_that_is_not_finite_compares_as_in_memory(dialect: Dialect) {
    let fixture = Fixture::of(dialect, json!([{"weight": 1.5}])).await;
    for number in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        for filter in [Probe::WEIGHT.lt(number), Probe::WEIGHT.ge(number), Probe::WEIGHT.ne(number)]
        {
            let condition = fixture.mapping.condition(&filter).unwrap();
            let found = fixture.select("SELECT shown_id", &condition).await;
            assert_eq!(found.len() == 1, filter.matches(&fixture.probes[0]), "{filter}");
        }
    }
}

/// The ids on a page, and the cursor of the next.
async fn page(client: &Client, query: &str) -> (String, String) {
    let reply = client.get(&format!("/Probes?{query}")).await;
    let resources = reply.body["Resources"].as_array().unwrap_or_else(|| panic!("{reply:?}"));
    let ids: Vec<_> = resources.iter().map(|probe| probe["id"].as_str().unwrap()).collect();
    (ids.join(" "), reply.body["nextCursor"].as_str().unwrap_or_default().to_owned())
}

async fn the_primary_value_or_else_the_first_is_sorted_by(dialect: Dialect) {
    let probes = json!([
        {},
        {"ports": [{"value": "a"}, {"value": "Z", "primary": true}]},
        {"ports": [{"value": "m"}, {"value": "b", "primary": false}]},
    ]);
    let client = Fixture::of(dialect, probes).await.through_sql();
    assert_eq!(page(&client, "sortBy=ports").await.0, "c b a");
    assert_eq!(page(&client, "sortBy=ports&sortOrder=descending").await.0, "a b c");
}

fn with_ids(ids: &[&str]) -> Vec<Probe> {
    ids.iter().map(|id| Probe { id: Some((*id).into()), ..Probe::default() }).collect()
}

async fn integer_ids_page_as_numbers_and_sort_as_text(dialect: Dialect) {
    let probes = with_ids(&["10", "9", "100"]);
    let client = Fixture::new(dialect, Some(Encoding::Integer), probes).await.through_sql();
    let (first, cursor) = page(&client, "count=1&cursor=").await;
    assert_eq!(first, "9");
    assert_eq!(page(&client, &format!("cursor={cursor}")).await.0, "10 100");
    assert_eq!(page(&client, "sortBy=id").await.0, "10 100 9");
}

async fn a_cursor_survives_deletions_and_dates_that_the_database_rounds(dialect: Dialect) {
    let dated = |fraction| json!({"native": format!("2026-03-01T00:00:00.{fraction}Z")});
    let fixture = Fixture::of(dialect, ["0001", "0007", "0008", "0021"].map(dated).into()).await;
    let client = fixture.through_sql();
    let (first, cursor) = page(&client, "sortBy=native&count=2&cursor=").await;
    assert_eq!(first, "a b");
    fixture.database.lock().await.script("DELETE FROM probes WHERE id = 'a'").await;
    let last = page(&client, &format!("sortBy=native&count=2&cursor={cursor}")).await;
    assert_eq!(last, ("c d".into(), String::new()));
}

async fn a_cursor_with_an_impossible_id_is_refused(dialect: Dialect) {
    let elsewhere = Fixture::of(dialect, json!([{}, {}])).await.in_memory();
    let (_, cursor) = page(&elsewhere, "count=1&cursor=").await;
    for encoding in [Encoding::Uuid, Encoding::Integer] {
        let client = Fixture::new(dialect, Some(encoding), Vec::new()).await.through_sql();
        let reply = client.get(&format!("/Probes?cursor={cursor}")).await;
        assert_eq!(reply.outcome(), (400, "invalidCursor"));
    }
}

async fn a_constant_can_be_sorted_by(dialect: Dialect) {
    let mut fixture = Fixture::of(dialect, json!([{}, {}])).await;
    fixture.mapping = scim_runtime::sql::Mapping::builder(dialect, "p.id")
        .column(Probe::FLAG, "TRUE")
        .column(Probe::COUNT, "7")
        .column(Probe::NOTE, "'x'")
        .column(Probe::CODE, "'x'")
        .build()
        .unwrap();
    for name in ["flag", "count", "note", "code"] {
        let query = format!("sortBy={name}&sortOrder=descending");
        assert_eq!(page(&fixture.through_sql(), &query).await.0, "b a");
    }
}

async fn placeholders_follow_the_callers_own(dialect: Dialect) {
    let fixture = Fixture::of(dialect, json!([{"count": 1}, {"count": 2}, {"count": 3}])).await;
    let filter = Probe::COUNT.eq(1).or(Probe::COUNT.gt(2));
    let selection = fixture.mapping.clauses(&Query::matching(filter)).unwrap().selection();
    let own = if dialect == Dialect::Sqlite { "?1" } else { "$1" };
    let text = format!(
        "SELECT shown_id FROM probes p WHERE tenant = {own} AND {}",
        selection.text_after(1)
    );
    let values = [&[Value::from("own")], selection.values()].concat();
    assert_eq!(fixture.database.lock().await.run(&text, &values).await, ["a", "c"]);
}

async fn a_filter_from_a_patch_path_picks_child_rows(dialect: Dialect) {
    let ports =
        json!([{"value": "x", "addresses": ["1"]}, {"value": "y"}, {"value": "z", "speed": 9}]);
    let fixture = Fixture::of(dialect, json!([{"ports": ports}])).await;
    let filter = Port::ADDRESSES.eq("1").or(Port::SPEED.gt(5));
    let condition = mapping(dialect, None).element_condition(Probe::PORTS, &filter).unwrap();
    let sql = Sql::new(dialect, "SELECT value FROM ports o WHERE tenant = 'own' AND ");
    let sql = sql.append(condition).push(" ORDER BY position");
    assert_eq!(fixture.database.lock().await.texts(&sql).await, ["x", "z"]);
}

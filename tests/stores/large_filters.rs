//! Filters at the limits of 10,000 terms and 32 levels, which are beyond one plain statement.

use scim_tests::{Client, Database};
use serde_json::json;

use crate::{directory, found};

scim_tests::on_both_databases!(
    ten_thousand_terms_are_answered,
    more_alternatives_than_one_union_takes_are_answered,
    the_deepest_nesting_is_answered,
    a_filter_too_large_for_sql_is_still_sorted_and_paged,
);

async fn with_users(database: &Database, count: usize) -> Client {
    let client = directory(&database.open().await);
    for number in 0..count {
        let name = format!("u{number:04}");
        let user = json!({"userName": name, "title": name, "emails": [{"value": name}]});
        client.create("/Users", user).await;
    }
    client
}

/// `template` for each number from 2 on, in the place of `#`.
fn chain(template: &str, joiner: &str, count: usize) -> String {
    let terms = (2..count + 2).map(|number| template.replace('#', &format!("{number:04}")));
    terms.collect::<Vec<_>>().join(joiner)
}

async fn ten_thousand_terms_are_answered(database: &Database) {
    let client = with_users(database, 4).await;
    let (first, last) = (["u0000", "u0001"], ["u0002", "u0003"]);
    let long = format!("title lt \"u0002\" and title ne \"{}#\"", "x".repeat(300));
    for (template, joiner, count, expected) in [
        (r#"userName eq "u#""#, " or ", 10_000, last),
        (r#"userName sw "u#""#, " or ", 10_000, last),
        (r##"title ew "#""##, " or ", 10_000, last),
        (r#"emails[value co "u#"]"#, " or ", 10_000, last),
        (r#"userName ne "u#""#, " and ", 10_000, first),
        (r#"emails.value ne "u#""#, " and ", 10_000, first),
        (r#"(userName eq "u#" and title eq "u#")"#, " or ", 5_000, last),
        (r#"(userName eq "u#" and title eq "u#")"#, " or ", 50, last),
        (&long, " and ", 5_000, first),
    ] {
        let filter = chain(template, joiner, count);
        assert_eq!(found(&client, "/Users", &filter, "userName").await, expected, "{template}");
    }
}

async fn more_alternatives_than_one_union_takes_are_answered(database: &Database) {
    let client = with_users(database, 1).await;
    let filter = chain(r##"meta.lastModified gt "#-01-01T00:00:00Z""##, " or ", 501);
    assert_eq!(found(&client, "/Users", &filter, "userName").await, ["u0000"]);
}

async fn the_deepest_nesting_is_answered(database: &Database) {
    let client = with_users(database, 2).await;
    let wrap = |inner, level| match level % 2 {
        0 => format!("not (nickName pr or {inner})"),
        _ => format!("not (title pr and {inner})"),
    };
    let filter = (0..30).fold(r#"emails[not (value eq "u0000")]"#.to_owned(), wrap);
    assert_eq!(found(&client, "/Users", &filter, "userName").await, ["u0001"]);
}

async fn a_filter_too_large_for_sql_is_still_sorted_and_paged(database: &Database) {
    let client = with_users(database, 210).await;
    let filter = chain(r#"(userName eq "u#" and emails pr)"#, " or ", 205);
    let search =
        json!({"filter": filter, "sortBy": "title", "sortOrder": "descending", "startIndex": 2});
    let list = client.post("/Users/.search", search).await.body;
    assert_eq!(list["totalResults"], 205);
    assert_eq!(list["Resources"][0]["userName"], "u0205");
}

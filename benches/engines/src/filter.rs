//! Parsing a filter. scim-runtime also resolves it against the schema.

use std::hint::black_box;

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use serde_json::{Value, json};

use crate::harness::Work;

const FILTER: &str =
    r#"userType eq "Employee" and (emails co "example.com" or emails.value co "example.org")"#;

/// Users, and whether the filter holds for each.
fn users() -> [(Value, bool); 3] {
    let user =
        |kind, email| json!({"userName": "a", "userType": kind, "emails": [{"value": email}]});
    [
        (user("Employee", "a@example.org"), true),
        (user("Employee", "a@example.net"), false),
        (user("Guest", "a@example.org"), false),
    ]
}

pub fn works() -> Vec<Work> {
    let work = Work::new("filter parsing")
        .with("scim-kit", || {
            let parse = || scim_kit::Filter::parse(black_box(FILTER)).unwrap();
            users().iter().for_each(|(user, holds)| assert_eq!(parse().matches(user), *holds));
            parse
        })
        .with("scim-runtime", || {
            let rules = Rules::default();
            let parse = move || Filter::<User>::parse(black_box(FILTER), &rules).unwrap();
            for (user, holds) in users() {
                assert_eq!(parse().matches(&serde_json::from_value(user).unwrap()), holds);
            }
            parse
        })
        .with("scim_v2", || {
            let parse = || black_box(FILTER).parse::<scim_v2::filter::Filter>().unwrap();
            assert_eq!(parse().to_string(), FILTER);
            parse
        });
    vec![work]
}

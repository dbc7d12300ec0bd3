//! Random filters, orders and pages give the same replies through SQL as in memory.
//! `SCIM_TEST_SEED` tries other data, and `SCIM_TEST_CASES` more filters.

use scim_runtime::schema::AttributeType;
use scim_runtime::sql::{Dialect, Encoding};
use scim_tests::Client;
use serde_json::{Value, json};

use crate::filters::mapped_paths;
use crate::fixture::Fixture;
use crate::samples::Samples;

const PROBES: usize = 24;
const ID_ENCODINGS: [Option<Encoding>; 3] = [None, Some(Encoding::Uuid), Some(Encoding::Integer)];

on_both_databases!(random_queries_agree_with_memory, cursors_agree_with_memory_in_every_order);

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

struct Pair {
    sql: Client,
    memory: Client,
}

impl Pair {
    async fn new(samples: &mut Samples, id: Option<Encoding>) -> Self {
        let probes = (0..PROBES).map(|number| samples.probe(number, id)).collect();
        let fixture = Fixture::new(samples.dialect, id, probes).await;
        Self { sql: fixture.through_sql(), memory: fixture.in_memory() }
    }

    async fn agreed_reply(&self, mut request: Value) -> Value {
        request["attributes"] = json!(["id"]);
        let expected = self.memory.post("/Probes/.search", request.clone()).await;
        assert_eq!(expected.status, 200, "{request}: {}", expected.body);
        let actual = self.sql.post("/Probes/.search", request.clone()).await;
        assert_eq!(actual.body, expected.body, "{request}");
        actual.body
    }
}

fn samples(dialect: Dialect) -> Samples {
    Samples { rng: fastrand::Rng::with_seed(setting("SCIM_TEST_SEED", 7644)), dialect }
}

fn sortable() -> Vec<String> {
    let simple = mapped_paths().into_iter();
    let simple = simple.filter(|path| path.leaf().attribute_type() != AttributeType::Complex);
    simple.map(|path| path.to_string()).collect()
}

async fn random_queries_agree_with_memory(dialect: Dialect) {
    let (mut samples, sortable) = (samples(dialect), sortable());
    let cases = setting("SCIM_TEST_CASES", 500);
    for id in ID_ENCODINGS {
        let pair = Pair::new(&mut samples, id).await;
        let mut selective = 0;
        for case in 0..cases {
            let request = json!({
                "filter": samples.filter(case as usize % 4),
                "sortBy": sortable.get(samples.rng.usize(..sortable.len() + 4)),
                "sortOrder": samples.pick(&["ascending", "descending"]),
                "startIndex": samples.pick(&[1, 1, 1, 3]),
                "count": samples.pick(&[100, 100, 100, 5, 0]),
            });
            let total = pair.agreed_reply(request).await["totalResults"].as_u64().unwrap();
            selective += u64::from(total > 0 && total < PROBES as u64);
        }
        assert!(selective > cases / 2, "only {selective} filters told the probes apart");
    }
}

async fn cursors_agree_with_memory_in_every_order(dialect: Dialect) {
    let mut samples = samples(dialect);
    for id in ID_ENCODINGS {
        let pair = Pair::new(&mut samples, id).await;
        for sort in sortable().into_iter().map(Some).chain([None]) {
            for order in ["ascending", "descending"] {
                let count = samples.rng.usize(3..9);
                let mut request =
                    json!({"sortBy": sort, "sortOrder": order, "count": count, "cursor": ""});
                let mut seen = 0;
                while !request["cursor"].is_null() {
                    let reply = pair.agreed_reply(request.clone()).await;
                    seen += reply["Resources"].as_array().unwrap().len();
                    request["cursor"] = reply["nextCursor"].clone();
                }
                assert_eq!(seen, PROBES, "{request}");
            }
        }
    }
}

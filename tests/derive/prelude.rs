//! The prelude beside a program's own names and other globs.

use scim_runtime::filter::*;
use scim_runtime::model::*;
use scim_runtime::prelude::*;
use scim_runtime::sql::*;

mod program {
    #[derive(Debug, PartialEq)]
    pub struct Error;
    pub type Result<T> = std::result::Result<T, Error>;
}
use program::*;

#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Service")]
struct Service {
    id: Option<String>,
    meta: Option<Meta>,
    endpoints: Vec<Endpoint>,
    #[scim(extension)]
    report: Option<Report>,
}

#[derive(Debug, Clone, ScimComplex)]
struct Endpoint {
    outcome: Option<Outcome>,
}

#[derive(Debug, Clone, PartialEq, ScimEnum)]
enum Outcome {
    Up,
    Down,
}

#[derive(Debug, Clone, ScimExtension)]
#[scim(schema = "urn:example:Report")]
struct Report {
    pages: u8,
}

#[test]
fn derived_types_may_take_names_from_the_prelude() {
    let body = br#"{"endpoints": [{"outcome": "down"}], "urn:example:Report": {"pages": 2}}"#;
    let service = Service::from_json(body, &Rules::default()).unwrap();
    assert_eq!(service.endpoints[0].outcome, Some(Outcome::Down));
    assert!(Service::REPORT.get(Report::PAGES).eq(2).matches(&service));
}

#[test]
fn error_and_result_stay_the_programs_own_beside_every_glob() {
    let condition = |filter: Filter<User>| -> Result<Sql> {
        let mapping = Mapping::builder(Dialect::Sqlite, "id").build().map_err(|_| Error)?;
        assert!(matches!(filter.expr(), Expr::Present(_)));
        mapping.condition(&filter).map_err(|_| Error)
    };
    assert_eq!(condition(User::TITLE.present()), Err(Error));
}

//! A type with each data type, in each place that an attribute can be.

use scim_runtime::prelude::*;

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Sample")]
pub struct Sample {
    id: Option<String>,
    meta: Option<Meta>,
    folded: Option<String>,
    #[scim(case_exact)]
    exact: Option<String>,
    flag: Option<bool>,
    signed: Option<i64>,
    unsigned: Option<u64>,
    real: Option<f64>,
    time: Option<DateTime>,
    tags: Vec<String>,
    readings: Vec<f64>,
    single: Option<Part>,
    parts: Vec<Part>,
    #[scim(extension)]
    extra: Option<Extra>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
pub struct Part {
    value: Option<String>,
    primary: Option<bool>,
    size: Option<i64>,
    labels: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:Extra")]
pub struct Extra {
    note: Option<String>,
    parts: Vec<Part>,
}

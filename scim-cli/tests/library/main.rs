//! The library. That generated code compiles and publishes its source is tested in `tests/generated`.

mod comments;
mod compare;
mod fields;
mod reading;
mod resources;

use scim_cli::{Generated, SchemaSet};
use serde_json::{Value, json};

const THING: &str = "urn:example:Thing";

fn read(documents: &Value) -> SchemaSet {
    SchemaSet::from_json(documents.to_string().as_bytes()).unwrap()
}

fn generate(documents: &Value) -> Generated {
    scim_cli::generate(&read(documents)).unwrap()
}

fn thing(attributes: Value) -> Value {
    json!({"id": THING, "name": "Thing", "attributes": attributes})
}

/// `base` with the members of `more`.
fn merged(mut base: Value, more: &Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

fn warnings(generated: &Generated) -> Vec<String> {
    generated.warnings().iter().map(ToString::to_string).collect()
}

/// The code on one line, without its comments.
fn bare(generated: &Generated) -> String {
    let lines = generated.code().lines().map(str::trim).filter(|line| !line.starts_with("//"));
    Vec::from_iter(lines).join(" ").replace("( ", "(").replace(" )]", ")]")
}

#[track_caller]
fn assert_has(generated: &Generated, code: &str) {
    assert!(bare(generated).contains(code), "no {code} in\n{}", generated.code());
}

#[track_caller]
fn assert_warns(generated: &Generated, text: &str) {
    let all = warnings(generated);
    assert!(all.iter().any(|warning| warning.contains(text)), "no {text} in {all:#?}");
}

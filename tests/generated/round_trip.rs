//! Generated types publish the documents that they came from.

use std::process::Command;

use scim_cli::{Difference, SchemaSet, Warning, compare, generate};
use scim_generated_tests::{Case, cases, defaults};
use scim_runtime::prelude::*;
use scim_runtime::schema::Descriptor;
use scim_runtime::service::DiscoveryDocuments;
use serde_json::json;

/// The differences between the source and what its types publish, and the generator's warnings.
fn round_trip(case: &Case) -> (Vec<Difference>, Vec<Warning>) {
    let rules = Rules::default();
    let (extensions, resources): (Vec<&Descriptor>, Vec<_>) =
        case.types.iter().partition(|descriptor| descriptor.endpoint().is_empty());
    let served = DiscoveryDocuments::of(&resources, &rules);
    // An extension that no resource has is not among those.
    let extensions = Vec::from_iter(extensions.into_iter().map(|own| own.document(&rules)));
    let documents = json!([served.schemas(), served.resource_types(), extensions]);
    let published = SchemaSet::from_json(documents.to_string().as_bytes()).unwrap();
    let source = SchemaSet::from_json(case.source).unwrap();
    (compare(&source, &published), generate(&source).unwrap().warnings().to_vec())
}

/// Whether the warning is about the same place, and for an attribute the same characteristic.
fn explains(warning: &Warning, difference: &Difference) -> bool {
    let (said, found) = (warning.to_string(), difference.to_string());
    let Some(attribute) = difference.attribute() else {
        return warning.attribute().is_none() && said.contains(difference.schema());
    };
    let (_, change) = found.split_once(&format!(" {attribute}: ")).unwrap();
    let subject = change.split([' ', ',']).next().unwrap();
    warning.schema() == difference.schema()
        && match warning.attribute() {
            None => subject == "description" && said.ends_with("descriptions"),
            Some(other) if other != attribute => false,
            Some(_) if subject == "removed" && said.ends_with("it is left out") => true,
            Some(_) => said.contains(subject) || said.contains("common to all resources"),
        }
}

#[test]
fn a_sound_schema_comes_back_equal_and_needs_no_warning() {
    for case in cases().iter().filter(|c| c.name.starts_with("sound") || c.name == "defaults") {
        assert_eq!(round_trip(case), (vec![], vec![]), "{}", case.file);
    }
}

#[test]
fn every_difference_from_the_source_was_reported() {
    for case in cases() {
        let (mut differences, warnings) = round_trip(&case);
        println!("{}: {} differences, {} warnings", case.name, differences.len(), warnings.len());
        differences.retain(|found| !warnings.iter().any(|warning| explains(warning, found)));
        // Documents need not have a resource type, or a schema for what is built in.
        differences.retain(|found| {
            let is_implied = found.attribute().is_none() && found.to_string().ends_with(" added");
            let is_resource_type = found.to_string().contains(": resource type ");
            !(is_implied && (is_resource_type || found.schema().starts_with("urn:ietf:")))
        });
        assert_eq!(differences, [], "{}", case.file);
    }
}

#[test]
fn a_generated_type_applies_its_defaults() {
    let desk = defaults::Desk::from_json(b"{}", &Rules::default()).unwrap();
    assert_eq!(desk.place.unwrap().since.to_string(), "2020-01-01T00:00:00Z");
    assert_eq!(desk.lamps[1].watts, Some(7.5));
}

#[test]
#[ignore = "needs rustfmt"]
fn rustfmt_leaves_generated_code_alone() {
    let mut rustfmt = Command::new("rustfmt");
    rustfmt.args(["--check", "--edition", "2024", "--config", "use_small_heuristics=Default"]);
    let outcome = rustfmt.args(cases().iter().map(|case| case.file)).output().unwrap();
    assert!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stdout));
}

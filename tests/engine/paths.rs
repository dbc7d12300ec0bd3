//! The grammar of a PATCH path.

use scim_runtime::prelude::*;
use scim_tests::vessel::{Vessel, VesselPath};
use serde_json::json;

use crate::table::{failure, presets, read, refusal, with_urns};

#[test]
fn a_path_is_read_in_any_case_and_printed_in_the_schemas_spelling() {
    for (sent, printed) in [
        ("CALLSIGN", "callSign"),
        (" engine.MAKER ", "engine.maker"),
        ("<Vessel>:engine.maker", "engine.maker"),
        ("owner.$REF", "owner.$ref"),
        ("<Survey>", "<Survey>"),
        ("<Charter>:Broker.$Ref", "<Charter>:broker.$ref"),
        ("<Survey>:defects[VALUE PR]", "<Survey>:defects[value pr]"),
        (r#"radios[ type EQ "a].b" ].Display"#, r#"radios[type eq "a].b"].display"#),
        (
            r#"radios[not(type pr)and(value pr or display pr)]"#,
            "radios[not (type pr) and (value pr or display pr)]",
        ),
        ("holds[label pr].cargo[value pr]", "holds[label pr].cargo[value pr]"),
        ("ports[value pr].value", "ports[value pr]"),
    ] {
        for path in [with_urns(sent), with_urns(sent).replace("urn:example", "URN:EXAMPLE")] {
            let patch: Patch<Vessel> = read(&Rules::rfc(), json!([["remove", path]])).unwrap();
            assert_eq!(patch.operations()[0].target().to_string(), with_urns(printed));
        }
    }
}

#[test]
fn a_fault_outside_the_brackets_is_invalid_path_and_one_inside_is_invalid_filter() {
    for (path, scim_type, position) in [
        ("[type pr]", "invalidPath", 1),
        (".maker", "invalidPath", 1),
        ("engine.", "invalidPath", 1),
        ("engine..maker", "invalidPath", 1),
        ("engine.maker.x", "invalidPath", 1),
        ("/engine/maker", "invalidPath", 1),
        ("engine maker", "invalidPath", 8),
        ("radios]", "invalidPath", 7),
        ("radios[type pr", "invalidPath", 15),
        ("radios[type pr]value", "invalidPath", 16),
        ("radios[type pr].", "invalidPath", 17),
        ("radios[type pr][value pr]", "invalidPath", 16),
        ("radios[]", "invalidFilter", 8),
        ("radios[0]", "invalidFilter", 8),
        ("radios[keel pr]", "invalidFilter", 8),
        ("radios[type]", "invalidFilter", 12),
        ("radios[type eq]", "invalidFilter", 15),
        ("radios[type eq \"hf]", "invalidFilter", 16),
        ("radios[type pr value pr]", "invalidFilter", 16),
        ("radios[primary eq 7]", "invalidFilter", 19),
        ("holds[cargo[value pr]]", "invalidFilter", 12),
        ("holds[lock pr]", "invalidFilter", 7),
        ("callSign[value pr]", "invalidFilter", 9),
        ("engine.maker[value pr]", "invalidFilter", 13),
        ("radios.type[value pr]", "invalidFilter", 12),
    ] {
        for rules in presets().map(|rules| rules.with_ignore_unknown_in_patch(true)) {
            let error = failure(&rules, json!({}), json!([["remove", path]]));
            assert_eq!(refusal(&error), scim_type, "{error}");
            assert!(error.detail().contains(&format!("at position {position}:")), "{error}");
        }
    }
}

#[test]
fn the_path_enum_takes_no_filter_and_no_unknown_name() {
    assert_eq!(with_urns("<Vessel>:CALLSIGN").parse::<VesselPath>().unwrap(), VesselPath::CallSign);
    for text in ["", "keel", "radios[type pr]", "engine.", "name.value"] {
        assert_eq!(refusal(&text.parse::<VesselPath>().unwrap_err()), "invalidPath", "{text}");
    }
}

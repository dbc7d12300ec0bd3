//! PATCH on what only a team's own types have.

use scim_runtime::prelude::*;
use scim_tests::vessel::{Channel, Rig, Vessel};
use serde_json::json;

use crate::table::{failure, presets, read, vessel};

#[test]
fn a_required_sub_attribute_must_be_there_at_the_end() {
    let registered = json!({"registration": {"authority": "A", "area": "coastal"}});
    patches! { presets();
        {}, [["add", "registration.number", "7"]] => "invalidValue";
        {}, [["add", "registration.number", "7"], ["add", "registration.authority", "A"]]
            => {"registration": {"authority": "A", "number": "7", "area": "coastal"}};
        registered, [["remove", "registration.authority"]] => "mutability";
        registered, [["add", "registration", {"authority": null}]] => "mutability";
        registered, [["remove", "registration"]] => {};
        {}, [["add", "boats", [{"seats": 2}]]] => "invalidValue";
        {"boats": [{"name": "gig", "seats": 2}]}, [["remove", "boats.name"]] => "mutability";
        {"boats": [{"name": "gig", "seats": 2}]}, [["replace", "boats[seats pr]", {"seats": 3}]] => "invalidValue";
    }
    patches! { [Rules::interop(), Rules::rfc()];
        {"boats": [{"name": "gig", "seats": 2}]}, [["add", "boats[seats pr]", {"name": null}]] => "same";
    }
    patches!([Rules::scim_sdk()]; registered, [["replace", "registration", {"area": "x"}]] => "mutability";);
}

#[test]
fn a_swap_that_omits_a_required_sub_attribute_prints_as_a_request_that_can_be_read() {
    let rules = Rules::scim_sdk();
    let patch =
        read::<Vessel>(&rules, json!([["replace", "registration", {"area": "x"}]])).unwrap();
    assert_eq!(Patch::from_json(json!(patch).to_string().as_bytes(), &rules).unwrap(), patch);
}

#[test]
fn an_immutable_sub_attribute_is_set_once() {
    let numbered = json!({"registration": {"authority": "A", "number": "7", "area": "coastal"}});
    patches! { presets();
        {"registration": {"authority": "A", "area": "coastal"}}, [["add", "registration.number", "7"]] => numbered;
        numbered, [["replace", "registration", {"authority": "A", "number": "7"}]] => "same";
        numbered, [["replace", "registration.number", "8"]] => "mutability";
        numbered, [["add", "registration", {"number": "8"}]] => "mutability";
        numbered, [["remove", "registration"]] => "mutability";
        numbered, [["remove", "registration"], ["add", "registration", {"authority": "A", "number": "8"}]] => "mutability";
        {"boats": [{"name": "gig", "seats": 2, "serial": "s"}]}, [["replace", "boats.serial", "t"]] => "mutability";
        {"<Survey>": {"certificate": "c"}}, [["remove", "<Survey>"]] => "mutability";
    }
}

#[test]
fn a_read_only_sub_attribute_is_no_target_and_survives_changes_beside_it() {
    let checked = json!({"registration": {"authority": "A", "area": "coastal", "checked": true}});
    patches! { presets();
        checked, [["replace", "registration.checked", false]] => "mutability";
        checked, [["replace", "registration", {"authority": "B", "checked": false}]]
            => {"registration": {"authority": "B", "area": "coastal", "checked": true}};
    }
}

#[test]
fn an_extension_with_required_attributes_is_built_over_several_operations() {
    let chartered = json!({"<Charter>": {"client": "Acme", "rate": 9, "currency": "EUR"}});
    patches! { presets();
        {}, [["add", "<Charter>:client", "Acme"], ["add", "berths", null], ["add", "<Charter>:rate", 9]] => chartered;
        {}, [["add", "<Charter>", {"rate": 9}], {"op": "add", "value": {"<Charter>": {"client": "Acme"}}}] => chartered;
        {}, [["add", "<Charter>:client", "Acme"]] => "invalidValue";
        {}, [["add", "<Charter>:broker.value", "u1"]] => "invalidValue";
        chartered, [["remove", "<Charter>:rate"]] => "mutability";
        chartered, [["remove", "<Charter>"]] => {};
        chartered, [["remove", "<Charter>"], ["add", "<Charter>", {"client": "Acme", "rate": 9}]] => "same";
    }
    let error = failure(&Rules::rfc(), json!({}), json!([["add", "<Charter>:notes", "n"]]));
    let missing: Vec<_> =
        error.violations().iter().filter_map(|v| v.attribute()?.rsplit(':').next()).collect();
    assert_eq!(missing, ["client", "rate"]);
}

#[test]
fn a_default_fills_what_a_patch_leaves_unassigned() {
    patches! { presets();
        {"flag": "DK"}, [["remove", "flag"]] => {};
        {}, [["remove", "flag"]] => "same";
        {}, [["add", "boats", [{"name": "gig"}]]] => {"boats": [{"name": "gig", "seats": 4}]};
        {"boats": [{"name": "gig", "seats": 2}]}, [["remove", "boats.seats"]] => {"boats": [{"name": "gig", "seats": 4}]};
    }
}

#[test]
fn adding_an_element_again_changes_nothing_although_a_default_completed_it() {
    patches! { presets();
        {"boats": [{"name": "gig", "seats": 4}]}, [["add", "boats", [{"name": "gig"}]]] => "same";
        {}, [["add", "boats", [{"name": "gig"}, {"name": "gig", "seats": 4}]]] => {"boats": [{"name": "gig", "seats": 4}]};
        {"boats": [{"name": "gig", "seats": 2}]}, [["add", "boats", [{"name": "gig"}]]]
            => {"boats": [{"name": "gig", "seats": 2}, {"name": "gig", "seats": 4}]};
    }
}

#[test]
fn enums_newtypes_and_other_scalars_take_only_what_fits() {
    let mut typed = vessel(json!({}));
    let patch =
        read(&Rules::rfc(), json!([["add", "rig", "KETCH"], ["add", "channel", 12]])).unwrap();
    patch.apply(&mut typed).unwrap();
    assert_eq!((typed.rig, typed.channel), (Some(Rig::Ketch), Some(Channel(12))));
    patches! { presets();
        {"rig": "ketch"}, [["replace", "rig", "Ketch"]] => "same";
        {}, [["add", "rig", "raft"]] => "invalidValue";
        {}, [["add", "channel", 16]] => "invalidValue";
        {}, [["add", "channel", 256]] => "invalidValue";
        {}, [["add", "berths", -1]] => "invalidValue";
        {}, [["add", "berths", 1.5]] => "invalidValue";
        {}, [["add", "draught", 2]] => {"draught": 2.0};
        {}, [["add", "ensign", "not base64!"]] => "invalidValue";
        {}, [["add", "password", {"hash": "$argon2id$"}]] => "invalidValue";
    }
}

#[test]
fn a_number_that_does_not_fit_is_told_the_declared_bounds() {
    let error = failure(&Rules::rfc(), json!({}), json!([["add", "berths", -1]]));
    assert!(error.to_string().contains("an integer from 0 to 500,"), "{error}");
}

#[test]
fn the_size_of_a_list_is_judged_at_the_end() {
    patches! { presets();
        {"soundings": [1, 2, 3]}, [["add", "soundings", [4]]] => "invalidValue";
        {"soundings": [1, 2, 3]}, [["add", "soundings", [4]], ["remove", "soundings[value eq 1]"]]
            => {"soundings": [2, 3, 4]};
    }
}

#[test]
fn a_skipped_field_is_no_attribute_and_keeps_its_value() {
    patches!(presets(); {}, [["add", "row", 1]] => "invalidPath";);
    let mut stored = Vessel { row: 7, ..vessel(json!({})) };
    read(&Rules::rfc(), json!([["add", "berths", 1]])).unwrap().apply(&mut stored).unwrap();
    assert_eq!((stored.row, stored.berths), (7, Some(1)));
}

#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
struct Ferry {
    #[scim(flatten)]
    vessel: Vessel,
    #[scim(extension)]
    route: Option<Route>,
}

#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:scim:schemas:extension:2.0:Route")]
struct Route {
    stops: Vec<String>,
}

#[test]
fn a_flattened_type_is_patched_like_its_base() {
    let mut ferry = Ferry { vessel: vessel(json!({"hullNumber": "1"})), route: None };
    let operations =
        json!([["add", "<Vessel>:berths", 2], ["add", "passed", true], ["add", "stops", ["Kiel"]]]);
    read(&Rules::default(), operations).unwrap().apply(&mut ferry).unwrap();
    let patched = Ferry {
        vessel: vessel(json!({"hullNumber": "1", "berths": 2, "<Survey>": {"passed": true}})),
        route: Some(Route { stops: vec!["Kiel".into()] }),
    };
    assert_eq!(ferry, patched);
    let refused = read(&Rules::default(), json!([["remove", "stops"], ["remove", "hullNumber"]]));
    assert_eq!(
        refused.unwrap().apply(&mut ferry).unwrap_err().scim_type(),
        Some(ScimType::Mutability)
    );
    assert_eq!(ferry, patched);
}

//! What is written can be read again.

use proptest::prelude::*;
use scim_runtime::diff;
use scim_runtime::prelude::*;
use scim_tests::vessel::{Vessel, VesselPath};

use crate::data::{plain, vessel};
use crate::operations::{filter, patch, request};
use crate::shape::ATTRIBUTES;
use crate::{config, model, presets};

#[test]
fn every_path_prints_as_itself() {
    for path in Vessel::descriptor().paths() {
        for text in [path.to_string(), path.to_string().to_uppercase()] {
            assert_eq!(Vessel::descriptor().path(&text), Some(path));
            assert_eq!(text.parse::<VesselPath>().unwrap().to_string(), path.to_string());
        }
    }
}

/// `new`, with the immutable values of `old` that no patch could change.
fn reachable(old: &Vessel, mut new: Vessel) -> Vessel {
    new.hull_number = old.hull_number.clone().or(new.hull_number);
    if let Some(fixed) = old.registration.as_ref().filter(|old| old.number.is_some()) {
        new.registration.get_or_insert_with(|| fixed.clone()).number = fixed.number.clone();
    }
    if let Some(certificate) = old.survey.as_ref().and_then(|old| old.certificate.clone()) {
        new.survey.get_or_insert_default().certificate = Some(certificate);
    }
    new
}

fn check_diff(old: &Vessel, new: &Vessel) -> Result<(), TestCaseError> {
    let patch = diff(old, new);
    prop_assert_eq!(patch.is_empty(), old == new);
    let sent = serde_json::to_vec(&patch)?;
    let received = presets().map(|rules| Patch::from_json(&sent, &rules));
    for patch in received.into_iter().filter(|_| old != new).chain([Ok(patch)]) {
        let mut patched = old.clone();
        patch?.apply(&mut patched)?;
        prop_assert_eq!(&patched, new, "{}", String::from_utf8_lossy(&sent));
    }
    Ok(())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_filter_prints_as_itself(test in filter(ATTRIBUTES.to_vec()), text in any::<String>()) {
        let parsed: Filter<Vessel> = format!("{test:?}").parse()?;
        let filter = !parsed.clone().or(Vessel::CALL_SIGN.eq(text)).and(parsed);
        prop_assert_eq!(Filter::parse(&filter.to_string(), &Rules::rfc())?, filter);
    }

    #[test]
    fn a_patch_prints_as_itself(operations in patch()) {
        for rules in presets() {
            let patch = Patch::<Vessel>::from_json(&request(&operations), &rules);
            if let Some(patch) = patch.ok().filter(|patch| !patch.is_empty()) {
                prop_assert_eq!(Patch::from_json(&serde_json::to_vec(&patch)?, &rules)?, patch);
            }
        }
    }

    #[test]
    fn a_resource_survives_serialization(vessel in vessel(), hashed in any::<bool>()) {
        let password = if hashed { Some(Password::from_hash("$argon2id$x")) } else { vessel.password.clone() };
        let vessel = Vessel { id: Some("v1".into()), position: Some("here".into()), password, ..vessel };
        prop_assert_eq!(serde_json::from_str::<Vessel>(&serde_json::to_string(&vessel)?)?, vessel);
    }

    #[test]
    fn the_diff_of_unrelated_values_turns_one_into_the_other(old in vessel(), new in vessel()) {
        check_diff(&old, &reachable(&old, new))?;
    }

    #[test]
    fn the_diff_of_similar_values_turns_one_into_the_other(old in vessel(), operations in patch()) {
        let mut new = old.clone();
        for operation in operations.chunks(1) {
            // One that is refused changes nothing.
            Patch::from_json(&request(operation), &Rules::default()).and_then(|p| p.apply(&mut new)).ok();
        }
        // Writing `crew.value` can list a reference twice, which no patch for the list would.
        prop_assume!(!model::repeats_a_reference(&plain(&new)));
        check_diff(&old, &new)?;
        check_diff(&new, &reachable(&new, old))?;
    }
}

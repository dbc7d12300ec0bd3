//! No projection shows a write-only value.

use proptest::collection;
use proptest::prelude::*;
use proptest::sample::select;
use scim_runtime::prelude::*;
use scim_tests::vessel::{VESSEL, Vessel};

use crate::data::vessel;
use crate::{config, presets};

const SECRET: &str = "dead-men-tell-no-tales";

fn with_secrets(mut vessel: Vessel) -> Vessel {
    let secret = || Some(SECRET.to_owned());
    (vessel.safe_code, vessel.password) = (secret(), Some(Password::new(SECRET)));
    vessel.registration.get_or_insert_default().pin = secret();
    vessel.survey.get_or_insert_default().access_key = secret();
    vessel.holds.push(Default::default());
    vessel.holds.iter_mut().for_each(|hold| hold.lock = secret());
    vessel
}

fn names() -> impl Strategy<Value = String> {
    let paths = Vessel::descriptor().paths().into_iter().map(|path| path.to_string());
    let others = [VESSEL, "*", "", "accessKey", "password.hash"].map(String::from);
    let name =
        (select(paths.chain(others).collect::<Vec<_>>()), 0..3).prop_map(
            |(name, form)| match form {
                0 => name.to_uppercase(),
                1 => format!("{VESSEL}:{name}"),
                _ => name,
            },
        );
    prop_oneof![Just(Vec::new()), collection::vec(name, 1..30)].prop_map(|names| names.join(","))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_projection_shows_a_write_only_value(vessel in vessel(), wanted in names(), excluded in names()) {
        let vessel = with_secrets(vessel);
        prop_assert!(serde_json::to_string(&vessel)?.matches(SECRET).count() >= 5);
        for rules in presets() {
            let reply = Projection::parse(&wanted, &excluded, &rules)?.to_json(&vessel);
            let reply = serde_json::from_slice::<serde_json::Value>(&reply)?.to_string();
            prop_assert!(reply.contains(VESSEL) && !reply.contains(SECRET), "{}", reply);
        }
    }
}

//! What the targets share: the presets, a resource to work on, and the invariants of any result.

#[path = "../../tests/support/vessel.rs"]
pub mod vessel;

use std::sync::LazyLock;

use scim_runtime::prelude::*;
use scim_runtime::{Error, Limits, Workaround};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use vessel::Vessel;

/// The three presets, and the most lenient rules there are.
pub static RULES: LazyLock<[Rules; 4]> = LazyLock::new(|| {
    let lenient = Rules::interop()
        .with_ignore_unknown_in_patch(true)
        .with_workaround(Workaround::JSON_TEXT_IN_VALUE);
    [Rules::interop(), Rules::rfc(), Rules::scim_sdk(), lenient]
});

/// For reading back what was printed. That is strict SCIM, but it may have more parentheses, and a
/// remove of a single value keeps the value that it came with.
pub static STRICT: LazyLock<Rules> = LazyLock::new(|| {
    Rules::rfc()
        .with_workaround(Workaround::REMOVE_BY_VALUE)
        .with_limits(Limits::default().with_filter_depth(64))
});

/// A vessel with something in most attributes, and a crew long enough to be indexed.
pub static SAMPLE: LazyLock<Vessel> = LazyLock::new(|| {
    Vessel::from_json(include_bytes!("../seeds/resource/vessel.json"), &Rules::rfc()).unwrap()
});

/// Bad input is the client's fault, and the reply does not grow with it.
pub fn check_error(error: &Error) {
    assert!(matches!(error.status().as_u16(), 400 | 409 | 413), "{error:?}");
    assert!((1..40_000).contains(&error.detail().len()), "{error:?}");
}

/// An accepted resource can be stored, is accepted again, and keeps its secrets out of replies.
pub fn check_resource<R>(resource: &R, rules: &Rules)
where
    R: ScimResource + Serialize + DeserializeOwned + PartialEq + std::fmt::Debug,
{
    let stored = serde_json::to_vec(resource).unwrap();
    assert_eq!(&serde_json::from_slice::<R>(&stored).unwrap(), resource);
    assert_eq!(&R::from_json(&stored, &STRICT).unwrap(), resource);
    let reply = Projection::new(rules).to_json(resource);
    check_no_secret_key(&serde_json::from_slice(&reply).unwrap());
}

fn check_no_secret_key(json: &serde_json::Value) {
    json.as_array().into_iter().flatten().for_each(check_no_secret_key);
    for (key, value) in json.as_object().into_iter().flatten() {
        assert!(!["password", "safeCode", "pin", "lock", "accessKey"].contains(&key.as_str()));
        check_no_secret_key(value);
    }
}

/// A patch prints as itself, and applying it is atomic, valid and honest about change.
pub fn check_patch(patch: &Patch<Vessel>, rules: &Rules) {
    let printed = serde_json::to_vec(patch).unwrap();
    if !patch.is_empty() {
        let again = Patch::<Vessel>::from_json(&printed, &STRICT).unwrap();
        assert_eq!(&again, patch);
    }
    let mut vessel = SAMPLE.clone();
    match patch.apply(&mut vessel) {
        Ok(applied) => {
            // As JSON, where a date's offset counts.
            let json = |vessel| serde_json::to_value(vessel).unwrap();
            assert!(applied.changed() || vessel == *SAMPLE);
            assert!(!applied.changed() || json(&vessel) != json(&SAMPLE));
            check_resource(&vessel, rules);
        }
        Err(error) => {
            check_error(&error);
            assert_eq!(vessel, *SAMPLE);
        }
    }
}

#![no_main]

use scim_fuzz::vessel::VesselPath;
use scim_fuzz::{RULES, SAMPLE, Vessel, check_error, check_patch};
use scim_runtime::{Patch, Projection};
use serde_json::json;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<VesselPath>() {
        Ok(path) => assert_eq!(path.to_string().parse::<VesselPath>().unwrap(), path),
        Err(error) => check_error(&error),
    }
    let rules = &RULES[0];
    let reply = Projection::parse(text, "", rules).unwrap().to_json(&*SAMPLE);
    assert!(!String::from_utf8(reply).unwrap().contains("secret"));
    for operation in
        [json!({"op": "remove", "path": text}), json!({"op": "add", "path": text, "value": "7"})]
    {
        let body = json!({"Operations": [operation]}).to_string();
        match Patch::<Vessel>::from_json(body.as_bytes(), rules) {
            Ok(patch) => check_patch(&patch, rules),
            Err(error) => check_error(&error),
        }
    }
});

#![no_main]

use scim_fuzz::{RULES, check_error, check_patch};
use scim_runtime::Patch;

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    for rules in &*RULES {
        match Patch::from_json(body, rules) {
            Ok(patch) => check_patch(&patch, rules),
            Err(error) => check_error(&error),
        }
    }
});

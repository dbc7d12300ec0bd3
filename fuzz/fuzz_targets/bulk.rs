#![no_main]

use scim_fuzz::{RULES, Vessel, check_error, check_resource};
use scim_runtime::ScimResource;
use scim_runtime::bulk::{BulkRequest, Plan};
use scim_runtime::model::{Group, User};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    for rules in &RULES[..2] {
        let request = match BulkRequest::from_json(body, rules) {
            Ok(request) => request,
            Err(error) => {
                check_error(&error);
                continue;
            }
        };
        let types = [User::descriptor(), Group::descriptor(), Vessel::descriptor()];
        let mut done = vec![false; request.operations().len()];
        for step in Plan::new(&request, &types, rules).steps() {
            match step.refusal() {
                Some(error) => check_error(error),
                None => assert!(step.references().iter().all(|index| done[*index])),
            }
            assert!(!std::mem::replace(&mut done[step.index()], true));
            let operation = &request.operations()[step.index()];
            match operation.resource::<Group>(rules, |_| Some("42".into())) {
                Ok(group) => check_resource(&group, rules),
                Err(error) => check_error(&error),
            }
            if let Err(error) = operation.patch::<Vessel>(rules, |_| None) {
                check_error(&error);
            }
        }
        assert!(done.iter().all(|done| *done));
    }
});

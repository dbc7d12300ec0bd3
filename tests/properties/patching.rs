//! The engines beside the model, and what holds for every patch.

use proptest::prelude::*;
use scim_runtime::prelude::*;
use scim_runtime::query::Query;
use scim_tests::vessel::Vessel;

use crate::data::{plain, resource, typed};
use crate::operations::{filter, patch, request};
use crate::shape::ATTRIBUTES;
use crate::{config, model, presets};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_engine_agrees_with_the_model(start in resource(), operations in patch()) {
        for (rules, switches) in presets().iter().zip(model::PRESETS) {
            // An operation that fails is dropped, so that long patches get to succeed too.
            let mut sent = Vec::new();
            for operation in &operations {
                sent.push(operation.clone());
                let mut vessel = typed(&start);
                let result = Patch::from_json(&request(&sent), rules).and_then(|p| p.apply(&mut vessel));
                let outcome = result.map(|_| plain(&vessel)).map_err(|e| e.scim_type().unwrap().as_str());
                prop_assert_eq!(&outcome, &model::apply(&start, &sent, switches), "{:?}", switches);
                if outcome.is_err() {
                    sent.pop();
                }
            }
        }
    }

    #[test]
    fn a_patch_fails_without_a_trace_or_leaves_a_valid_value(start in resource(), operations in patch()) {
        let before = typed(&start);
        for (rules, switches) in presets().iter().zip(model::PRESETS) {
            let mut after = before.clone();
            let result = Patch::from_json(&request(&operations), rules).and_then(|p| p.apply(&mut after));
            prop_assert_eq!(result.is_ok(), model::apply(&start, &operations, switches).is_ok());
            prop_assert_eq!(result.is_ok_and(|applied| applied.changed()), after != before);
            let reread = Vessel::from_json(&serde_json::to_vec(&after)?, &Rules::rfc())?;
            prop_assert_eq!(reread, after);
        }
    }

    #[test]
    fn a_filter_agrees_with_the_model(subject in resource(), test in filter(ATTRIBUTES.to_vec())) {
        let filter = Filter::<Vessel>::parse(&format!("{test:?}"), &Rules::rfc())?;
        let holds = model::holds(&test, &subject);
        prop_assert_eq!(filter.matches(&typed(&subject)), holds);
        prop_assert_eq!(Query::matching(filter).apply([typed(&subject)]).total(), usize::from(holds));
    }
}

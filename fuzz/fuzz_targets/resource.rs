#![no_main]

use scim_fuzz::{RULES, Vessel, check_error, check_resource};
use scim_runtime::{ScimResource, diff};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let outcomes = RULES.each_ref().map(|rules| Vessel::from_json(body, rules));
    if let Ok(strict) = &outcomes[1] {
        assert_eq!(outcomes[0].as_ref().unwrap(), strict, "leniency only adds");
    }
    for (outcome, rules) in outcomes.iter().zip(&*RULES) {
        match outcome {
            Ok(vessel) => check_resource(vessel, rules),
            Err(error) => check_error(error),
        }
    }
    if let Ok(vessel) = &outcomes[0] {
        let mut bare = Vessel { flag: Some("NO".into()), ..Vessel::default() };
        diff(&bare, vessel).apply(&mut bare).unwrap();
        // A reference that was sent twice is listed once.
        assert!(bare.crew.iter().all(|hand| vessel.crew.iter().any(|h| h.value == hand.value)));
        assert_eq!(bare.crew.is_empty(), vessel.crew.is_empty());
        assert_eq!(&Vessel { crew: vessel.crew.clone(), ..bare }, vessel);
    }
    if let Ok(stored) = serde_json::from_slice::<Vessel>(body) {
        let json = serde_json::to_vec(&stored).unwrap();
        assert_eq!(serde_json::from_slice::<Vessel>(&json).unwrap(), stored);
    }
});

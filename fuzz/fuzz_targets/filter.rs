#![no_main]

use scim_fuzz::{RULES, SAMPLE, STRICT, Vessel, check_error};
use scim_runtime::Filter;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let [lenient, strict] =
        [&RULES[0], &RULES[1]].map(|rules| Filter::<Vessel>::parse(text, rules));
    if let Ok(strict) = strict {
        assert_eq!(Ok(&strict), lenient.as_ref().map_err(drop), "coercions only add");
    }
    match lenient {
        Ok(filter) => {
            assert_eq!(Filter::parse(&filter.to_string(), &STRICT).unwrap(), filter);
            assert_ne!(filter.matches(&SAMPLE), (!filter).matches(&SAMPLE));
        }
        Err(error) => {
            check_error(&error);
            let (position, _) = error.detail()["at position ".len()..].split_once(':').unwrap();
            assert!((1..=text.chars().count() + 1).contains(&position.parse().unwrap()));
        }
    }
});

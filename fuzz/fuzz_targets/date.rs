#![no_main]

use scim_runtime::DateTime;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(date) = text.parse::<DateTime>() else { return };
    let printed = date.to_string();
    let again: DateTime = printed.parse().unwrap();
    assert_eq!((again, again.to_string()), (date, printed));
    // An offset can put the instant just outside the years that UTC can show.
    match DateTime::from_unix(date.unix_seconds(), date.subsec_nanoseconds()) {
        Some(utc) => assert_eq!(utc.to_string().parse::<DateTime>().unwrap(), date),
        None => assert!(text.contains("0000") || text.contains("9999")),
    }
});

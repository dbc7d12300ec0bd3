use std::fmt::Debug;

use scim_runtime::prelude::*;
use serde_json::{Value, json};
use url::Url;

const NEVER: &str = "9999-12-31T23:59:59Z";
/// In UTC this is in the year 10000.
const NEVER_IN_THE_WEST: &str = "9999-12-31T23:59:59-05:00";

/// What a reply has after a request sent `text`; `None` if that is refused.
fn echo<T: ScimValue<Wire = DateTime>>(text: &str) -> Option<String> {
    T::from_wire(text.parse().unwrap()).ok().map(|value| value.to_wire().to_string())
}

fn assert_echoes<T: ScimValue<Wire = DateTime>>(keeps_offset: bool, holds_never: bool) {
    for exact in
        ["0000-01-01T00:00:00Z", "1969-12-31T23:59:59.000000001Z", "2024-02-29T12:00:00.5Z"]
    {
        assert_eq!(echo::<T>(exact).unwrap(), exact);
    }
    let (local, utc) = ("2026-01-01T01:00:00+05:45", "2025-12-31T19:15:00Z");
    assert_eq!(echo::<T>(local).unwrap(), if keeps_offset { local } else { utc });
    assert_eq!(echo::<T>(NEVER).as_deref(), holds_never.then_some(NEVER));
    let in_the_west = (holds_never && keeps_offset).then_some(NEVER_IN_THE_WEST);
    assert_eq!(echo::<T>(NEVER_IN_THE_WEST).as_deref(), in_the_west);
}

#[test]
fn an_instant_comes_back_as_it_was_sent_or_is_refused() {
    assert_echoes::<chrono::DateTime<chrono::Utc>>(false, true);
    assert_echoes::<chrono::DateTime<chrono::FixedOffset>>(true, true);
    assert_echoes::<chrono::NaiveDateTime>(false, true);
    assert_echoes::<time::OffsetDateTime>(true, true);
    assert_echoes::<time::UtcDateTime>(false, true);
    assert_echoes::<time::PrimitiveDateTime>(false, true);
    assert_echoes::<jiff::Timestamp>(false, false);
    assert_echoes::<jiff::ZonedDateTime>(true, false);
    assert_echoes::<jiff::civil::DateTime>(false, true);
}

#[test]
fn what_scim_cannot_write_becomes_the_nearest_that_it_can() {
    let (first, last) = ("0000-01-01T00:00:00Z", "9999-12-31T23:59:59.999999999Z");
    assert_eq!(chrono::NaiveDateTime::MAX.to_wire().to_string(), last);
    assert_eq!(jiff::Timestamp::MIN.to_wire().to_string(), first);
    assert_eq!(chrono::NaiveDate::MAX.to_wire(), "9999-12-31");
    assert_eq!(time::Date::MIN.to_wire(), "0000-01-01");
    let odd = time::UtcOffset::from_whole_seconds(1172).unwrap();
    let local = time::OffsetDateTime::UNIX_EPOCH.to_offset(odd);
    assert_eq!(local.to_wire().to_string(), "1970-01-01T00:00:00Z");
    let leap = chrono::DateTime::from_timestamp(59, 1_500_000_000).unwrap();
    assert_eq!(leap.to_wire().to_string(), "1970-01-01T00:00:59.999999999Z");
}

#[test]
fn a_day_is_a_string_and_drops_a_time() {
    fn check<T: ScimValue<Wire = String, Error: Debug>>() {
        for sent in ["2024-02-29", "2024-02-29T00:00:00Z", "2024-02-29T23:30:00-08:00"] {
            assert_eq!(T::from_wire(sent.into()).unwrap().to_wire(), "2024-02-29");
        }
        for refused in ["2023-02-29", "-000001-01-01", "29/02/2024", ""] {
            assert!(T::from_wire(refused.into()).is_err(), "{refused}");
        }
    }
    check::<chrono::NaiveDate>();
    check::<time::Date>();
    check::<jiff::civil::Date>();
}

#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Contract")]
struct Contract {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(not_before = "2020-01-01T00:00:00Z")]
    signed: Option<chrono::DateTime<chrono::Utc>>,
    reviews: Vec<time::OffsetDateTime>,
    ends: Option<jiff::Timestamp>,
    text: Option<Url>,
    #[scim(reference_types = ["uri"])]
    annex: Option<Box<Url>>,
}

fn contract(body: Value) -> scim_runtime::Result<Contract> {
    Contract::from_json(body.to_string().as_bytes(), &Rules::default())
}

#[test]
fn they_are_validated_filtered_and_patched_like_any_attribute() {
    let mut value = contract(json!({"signed": "2026-01-01T02:00:00+02:00"})).unwrap();
    let signed = chrono::DateTime::from_timestamp(1_767_225_600, 0).unwrap();
    assert!(Contract::SIGNED.eq(signed).matches(&value));
    let review = time::OffsetDateTime::UNIX_EPOCH;
    Patch::from(Contract::REVIEWS.add([review])).apply(&mut value).unwrap();
    assert_eq!(value.reviews, [review]);
    for (body, detail) in [
        (json!({"signed": "2019-01-01T00:00:00Z"}), "must not be before"),
        (json!({"ends": NEVER}), "is beyond the dates that this attribute can hold"),
        (json!({"text": "/relative"}), "expected an absolute URL"),
    ] {
        assert!(contract(body).unwrap_err().detail().contains(detail), "{detail}");
    }
}

#[test]
fn a_url_is_an_external_reference() {
    let schema = serde_json::to_value(Contract::schema()).unwrap();
    let (text, annex) = (&schema["attributes"][3], &schema["attributes"][4]);
    assert_eq!(text["type"], "reference");
    assert_eq!(text["referenceTypes"], json!(["external"]));
    assert_eq!((&annex["caseExact"], &annex["referenceTypes"]), (&json!(true), &json!(["uri"])));
    let value = contract(json!({"text": "HTTPS://Example.com/A"})).unwrap();
    assert_eq!(value.text.unwrap().as_str(), "https://example.com/A");
}

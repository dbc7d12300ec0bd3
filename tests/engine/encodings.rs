//! Bodies and dates as people and tools save them.

use scim_runtime::prelude::*;
use scim_tests::vessel::VESSEL;
use scim_tests::{Reply, bulk_request};
use serde_json::json;

use crate::coercions::{everywhere, harbour};
use crate::table::{presets, request};

const NAME: &str = "Havørn Čajka 海燕 ⛵🐦";

/// The reply to each kind of request that has a body, and how many vessels then have `name`.
async fn send_all(
    name: &str,
    media_type: &str,
    encode: impl Fn(&str) -> Vec<u8>,
) -> Vec<(Reply, u64)> {
    let resource = json!({"schemas": [VESSEL], "name": name});
    let filter = format!("name eq \"{name}\"");
    let mut outcomes = Vec::new();
    for (method, path, body) in [
        ("POST", "/Vessels", resource.clone()),
        ("PUT", "/Vessels/{id}", resource.clone()),
        ("PATCH", "/Vessels/{id}", request(json!([["add", "name", name]]))),
        (
            "POST",
            "/Bulk",
            bulk_request(
                json!([{"method": "POST", "path": "/Vessels", "bulkId": "b", "data": resource}]),
            ),
        ),
        (
            "POST",
            "/.search",
            json!({"schemas": ["urn:ietf:params:scim:api:messages:2.0:SearchRequest"], "filter": filter}),
        ),
    ] {
        let client = harbour(Rules::rfc());
        let searches = path == "/.search";
        let id = client
            .create(
                "/Vessels",
                json!({"schemas": [VESSEL], "name": if searches { name } else { "Tern" }}),
            )
            .await;
        let typed = client.with("Content-Type", media_type);
        let reply =
            typed.send(method, &path.replace("{id}", &id), encode(&format!("{body:#}\n"))).await;
        let list = if searches {
            reply.clone()
        } else {
            client.get(&format!("/Vessels?filter={filter}")).await
        };
        outcomes.push((reply, list.body["totalResults"].as_u64().unwrap_or(0)));
    }
    outcomes
}

async fn accepted(media_type: &str, encode: impl Fn(&str) -> Vec<u8>) {
    for (reply, found) in send_all(NAME, media_type, encode).await {
        assert_eq!((reply.status / 100, found), (2, 1), "{}", reply.body);
    }
}

async fn refused(name: &str, media_type: &str, cause: &str, encode: impl Fn(&str) -> Vec<u8>) {
    for (reply, found) in send_all(name, media_type, encode).await {
        assert_eq!((reply.status / 100, found), (4, 0), "{}", reply.body);
        assert!(reply.detail().contains(cause), "{}", reply.body);
    }
}

#[tokio::test]
async fn utf_8_is_read_with_a_byte_order_mark_any_line_ending_and_any_json_media_type() {
    accepted("application/scim+json", |text| format!("\u{feff}{text}").into()).await;
    accepted("application/json", |text| text.replace('\n', "\r\n").into()).await;
    accepted("Application/JSON; Charset=\"UTF-8\"", |text| text.replace('\n', "\r").into()).await;
    accepted("", |text| text.replace('ø', "\\u00F8").replace('🐦', "\\ud83d\\udc26").into()).await;
}

#[tokio::test]
async fn utf_16_is_read_in_either_byte_order_with_or_without_its_mark() {
    for mark in ["", "\u{feff}"] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            for media_type in ["application/json", "application/scim+json; charset=utf-16"] {
                accepted(media_type, |text| {
                    format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
                })
                .await;
            }
        }
    }
}

#[tokio::test]
async fn other_encodings_are_refused_by_name() {
    let json = "application/json";
    let latin_1 = |text: &str| text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    refused("Havørn", json, "Windows-1252", latin_1).await;
    refused("Havørn", "application/json; charset=ISO-8859-1", "ISO-8859-1", latin_1).await;
    // These Latin-1 bytes happen to be valid UTF-8 for other text.
    refused("Ã¸", "application/json; charset=latin1", "latin1", latin_1).await;
    refused(NAME, json, "UTF-32", |text| {
        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()
    })
    .await;
    refused(NAME, json, "UTF-16", |text| {
        text.encode_utf16().flat_map(u16::to_le_bytes).chain([0]).collect()
    })
    .await;
}

#[tokio::test]
async fn a_query_string_in_a_legacy_code_page_is_refused_by_name() {
    let reply = harbour(Rules::default()).get("/Vessels?filter=name eq \"Hav%F8rn\"").await;
    assert_eq!(reply.status, 400);
    assert!(reply.detail().contains("Windows-1252"), "{}", reply.body);
}

#[tokio::test]
async fn names_are_read_in_any_case() {
    let sent = json!({"CALLSIGN": "a", "Engine": {"MAKER": "m"}});
    everywhere(Rules::rfc(), &sent, &json!({"callSign": "a", "engine": {"maker": "m"}})).await;
    patches!(presets(); {}, [{"OP": "add", "Path": "berths", "VALUE": 2}] => {"berths": 2};);
}

#[tokio::test]
async fn a_date_is_read_with_or_without_a_fraction_and_an_offset() {
    for (sent, kept) in [
        ("2024-02-29T10:00:00Z", "2024-02-29T10:00:00Z"),
        ("2024-02-29T10:00:00", "2024-02-29T10:00:00Z"),
        ("2024-02-29t10:00:00.500z", "2024-02-29T10:00:00.5Z"),
        ("2024-02-29 10:00:00.1234567", "2024-02-29T10:00:00.1234567Z"),
        ("2024-02-29T10:00:00.123456789012Z", "2024-02-29T10:00:00.123456789Z"),
        ("2024-02-29T10:00:00-03:30", "2024-02-29T10:00:00-03:30"),
        ("2024-02-29T10:00:00+0100", "2024-02-29T10:00:00+01:00"),
        ("2024-02-29T10:00:00-00:00", "2024-02-29T10:00:00Z"),
        ("0001-01-01T00:00:00", "0001-01-01T00:00:00Z"),
        ("9999-12-31T23:59:59.9999999Z", "9999-12-31T23:59:59.9999999Z"),
    ] {
        everywhere(Rules::rfc(), &json!({"launched": sent}), &json!({"launched": kept})).await;
        let filter = Filter::<scim_tests::vessel::Vessel>::parse(
            &format!("launched eq \"{sent}\""),
            &Rules::rfc(),
        );
        assert_eq!(filter.unwrap().to_string(), format!("launched eq \"{kept}\""));
    }
}

#[test]
fn a_date_that_is_ambiguous_or_impossible_is_refused_with_an_example() {
    for text in [
        "01/02/2024",
        "2023-02-29T10:00:00Z",
        "2024-02-29T10:00:00 CET",
        "2024-02-29T10:00:00[Europe/Oslo]",
        "1709200800",
        "",
    ] {
        let error = text.parse::<DateTime>().unwrap_err();
        assert!(error.detail().contains("such as 2026-01-31T09:00:00Z"), "{error}");
        patches!(presets(); {}, [["add", "launched", text]] => "invalidValue";);
    }
}

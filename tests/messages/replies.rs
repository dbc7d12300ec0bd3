use scim_runtime::Error;
use scim_runtime::http::StatusCode;
use scim_runtime::message::{ListResponse, SearchRequest, ServiceProviderConfig};
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use serde_json::json;

use crate::bytes;

#[test]
fn a_list_is_read_in_any_case_and_without_a_total() {
    let body = br#"{"resources": [{"id": 1}], "NEXTCURSOR": "a+b", "startIndex": "1"}"#;
    let list = ListResponse::<User>::from_json(body).unwrap();
    assert_eq!(list.resources()[0].id.as_deref(), Some("1"));
    assert_eq!(
        (list.total(), list.start_index(), list.next_cursor()),
        (None, Some(1), Some("a+b"))
    );
    let written = list.to_json(&Projection::new(&Rules::default()));
    assert_eq!(ListResponse::from_json(&written).unwrap(), list);
}

#[test]
fn a_body_that_is_no_list_is_not_an_empty_one() {
    for body in ["{}", "", "<html>", r#"{"detail": "busy"}"#, r#"{"Resources": [null]}"#] {
        assert!(ListResponse::raw_from_json(body.as_bytes()).is_err(), "{body}");
    }
    assert_eq!(ListResponse::raw_from_json(br#"{"totalResults": 0}"#).unwrap().total(), Some(0));
}

#[test]
fn an_error_keeps_its_violations_through_a_round_trip() {
    let rules = Rules::scim_sdk();
    let sent = User::from_json(br#"{"active": 3}"#, &rules).unwrap_err();
    let read = Error::from_reply(sent.status(), &sent.to_json(&rules));
    assert_eq!((read.scim_type(), read.detail()), (sent.scim_type(), sent.detail()));
    assert_eq!(read.violations().len(), 2);
    assert_eq!(read.violations(), sent.violations());
}

#[test]
fn an_error_of_any_shape_has_a_detail() {
    let scim = json!({"scimType": "UNIQUENESS", "detail": "taken"}).to_string();
    for (body, detail, scim_type) in [
        (bytes(json!({"Errors": {"description": "taken", "code": 409}})), "taken", None),
        (bytes(json!({"errors": [{"message": "taken"}]})), "taken", None),
        (bytes(json!({"label": "scim", "message": scim})), "taken", Some(ScimType::Uniqueness)),
        (bytes(json!({"status": {"code": 409}, "detail": "taken"})), "taken", None),
        (bytes(json!({"odd": 1})), r#"{"odd":1}"#, None),
        (b" taken\n".to_vec(), "taken", None),
        (b"t\xe5ken".to_vec(), "t\u{fffd}ken", None),
        (Vec::new(), "Conflict", None),
    ] {
        let error = Error::from_reply(StatusCode::CONFLICT, &body);
        assert_eq!((error.detail(), error.scim_type()), (detail, scim_type));
    }
}

#[test]
fn a_garbled_part_of_a_configuration_costs_only_itself() {
    let config = ServiceProviderConfig::from_json(&bytes(json!({
        "Patch": {"supported": "true"}, "sort": false, "etag": {"supported": 3},
        "filter": {"supported": true}, "bulk": {"maxOperations": "50", "maxPayloadSize": 0},
        "authenticationSchemes": {"type": "httpbasic"},
    })))
    .unwrap();
    let flags = [config.patch(), config.sort(), config.etag(), config.filter(), config.bulk()];
    assert_eq!(flags, [Some(true), Some(false), None, Some(true), None]);
    assert_eq!((config.max_operations(), config.max_payload_size()), (Some(50), None));
    assert_eq!(config.authentication_types().collect::<Vec<_>>(), ["httpbasic"]);
    assert_eq!(ServiceProviderConfig::from_json(&config.to_json()).unwrap(), config);
}

#[test]
fn a_built_search_reads_back_from_a_body_and_from_a_url() {
    let request = SearchRequest::default()
        .with_filter(User::USER_NAME.eq("a+b&c=é"))
        .with_sort(User::TITLE, true)
        .with_projection("title", "")
        .with_count(5)
        .with_cursor("+=/:");
    assert_eq!(SearchRequest::from_json(&bytes(json!(request)), &Rules::rfc()).unwrap(), request);
    assert_eq!(SearchRequest::from_query_string(&request.to_query_string()).unwrap(), request);
}

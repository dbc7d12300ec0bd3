//! The hooks of fields and structs, and request validators.

use std::sync::{Arc, Mutex};

use scim_runtime::http::header::LOCATION;
use scim_runtime::http::{HeaderValue, StatusCode};
use scim_runtime::model::Group;
use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use scim_tests::{Client, assert_like};
use serde_json::json;

use crate::plain::Plain;
use crate::setup::{Contents, bulk_post, place, replace, serve};

const VISA: &str = "urn:example:Visa";

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Trip", validate = check_trip)]
struct Trip {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(validate = no_digits, max_length = 8)]
    city: String,
    nights: Option<u8>,
    #[scim(validate = no_digits)]
    guests: Vec<String>,
    legs: Vec<Leg>,
    #[scim(extension)]
    visa: Option<Visa>,
}

#[derive(Clone, ScimComplex)]
#[scim(validate = check_leg)]
struct Leg {
    #[scim(validate = no_digits)]
    from: String,
    to: String,
}

#[derive(Clone, ScimExtension)]
#[scim(schema = "urn:example:Visa", validate = check_visa)]
struct Visa {
    city: String,
}

fn no_digits(text: &str, report: &mut FieldReport<'_>) {
    if text.contains(|c: char| c.is_ascii_digit()) {
        report.error("field");
    }
}

fn check_leg(leg: &Leg, report: &mut Report<'_, Leg>) {
    if leg.from == leg.to {
        report.error_at(Leg::TO, "complex");
    }
}

fn check_visa(visa: &Visa, report: &mut Report<'_, Visa>) {
    if visa.city == "Atlantis" {
        report.error_at(Visa::CITY, "extension");
        report.set_scim_type(ScimType::Uniqueness);
    }
}

fn check_trip(trip: &Trip, report: &mut Report<'_, Trip>) {
    if trip.city.starts_with("Mu") {
        report.error(format!("struct after {}", report.iter().count()));
    }
}

/// Notes what it is shown, and refuses by the name of the city.
#[derive(Clone, Default)]
struct Agent(Arc<Mutex<Vec<String>>>);

impl Agent {
    fn seen(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

impl Validator<Trip> for Agent {
    async fn validate(
        &self,
        context: &Context,
        proposal: Proposal<'_, Trip>,
        report: &mut Report<'_, Trip>,
    ) -> Result<()> {
        let [before, after] =
            [proposal.before(), proposal.after()].map(|trip| trip.map_or("-", |trip| &trip.city));
        let (who, found) = (context.identity().principal(), report.iter().count());
        self.0.lock().unwrap().push(format!("{who}: {before} to {after}, {found}"));
        match after {
            "Mu1234567" => report.error_at(Trip::NIGHTS, "validator"),
            "Moved" => {
                report.error("book elsewhere");
                report.set_status(StatusCode::TEMPORARY_REDIRECT);
                report.add_header(LOCATION, HeaderValue::from_static("https://example.com/trips"));
            }
            "Taken" => {
                report.error_at(Trip::CITY, "is taken");
                report.set_status(StatusCode::UNPROCESSABLE_ENTITY);
                report.set_scim_type(ScimType::Mutability);
            }
            "Quiet" => report.set_status(StatusCode::CONFLICT),
            "Offline" => return Err(Error::unavailable("the atlas is down")),
            _ => {}
        }
        Ok(())
    }
}

fn agency() -> (Client, Agent, Plain) {
    let (agent, handler) = (Agent::default(), Plain::default());
    let trips = Endpoint::<Trip>::new(handler.clone()).validator(agent.clone());
    (serve(Service::builder(Open).endpoint(trips)), agent, handler)
}

#[tokio::test]
async fn schema_checks_come_first_then_the_field_the_struct_and_the_validator() {
    let (client, _, handler) = agency();
    let path = place(&client, "/Trips", json!({"city": "Oslo"})).await;
    for reply in [
        client.post("/Trips", json!({"city": "Mu1234567"})).await,
        client.put(&path, json!({"city": "Mu1234567"})).await,
        client.patch(&path, replace("city", "Mu1234567")).await,
    ] {
        assert_eq!(reply.outcome(), (400, "invalidValue"));
        let errors = json!({"errorMessages": ["struct after 2"],
            "fieldErrors": {"city": ["*", "field"], "nights": ["validator"]}});
        assert_like(&reply.body["errors"], errors);
        assert!(
            reply.detail().ends_with("struct after 2; nights: validator"),
            "{}",
            reply.detail()
        );
    }
    assert_eq!(handler.calls(), ["create", "get", "get"]);
}

#[tokio::test]
async fn hooks_reach_list_values_elements_and_extensions() {
    let (client, ..) = agency();
    let path = place(&client, "/Trips", json!({"city": "Oslo"})).await;
    let body = json!({"city": "Oslo", "guests": ["a1", "b", "c2"], VISA: {"city": "Atlantis"},
        "legs": [{"from": "A", "to": "B"}, {"from": "7", "to": "7"}]});
    for reply in [
        client.post("/Trips", body.clone()).await,
        client.put(&path, body.clone()).await,
        client.patch(&path, json!([{"op": "add", "value": body}])).await,
    ] {
        assert_eq!(reply.outcome(), (409, "uniqueness"));
        let fields = json!({"guests": ["field", "field"], "legs.from": ["field"],
            "legs.to": ["complex"], "urn:example:Visa:city": ["extension"]});
        assert_eq!(reply.body["errors"]["fieldErrors"], fields);
    }
}

#[tokio::test]
async fn the_validator_has_the_context_and_on_update_the_old_resource() {
    let (client, agent, _) = agency();
    let path = place(&client, "/Trips", json!({"city": "Oslo"})).await;
    client.put(&path, json!({"city": "Bern"})).await;
    client.patch(&path, replace("city", "Graz")).await;
    let expected = ["- to Oslo, 0", "Oslo to Bern, 0", "Bern to Graz, 0"];
    assert_eq!(agent.seen(), expected.map(|seen| format!("anonymous: {seen}")));
}

#[tokio::test]
async fn an_optional_value_of_the_wrong_type_still_lets_the_hooks_run() {
    let (client, agent, _) = agency();
    let path = place(&client, "/Trips", json!({"city": "Oslo"})).await;
    let body = json!({"city": "Munich", "nights": "many"});
    for reply in [
        client.post("/Trips", body.clone()).await,
        client.put(&path, body.clone()).await,
        client.patch(&path, json!([{"op": "replace", "value": body}])).await,
    ] {
        assert_eq!(reply.faulty(), ["nights"]);
        assert_eq!(reply.body["errors"]["errorMessages"], json!(["struct after 1"]));
    }
    assert_eq!(agent.seen().iter().filter(|seen| seen.ends_with("to Munich, 2")).count(), 3);
}

#[tokio::test]
async fn with_no_typed_value_the_validator_still_gets_the_violations() {
    let (client, agent, _) = agency();
    assert_eq!(client.post("/Trips", json!({"nights": "many"})).await.faulty(), ["city", "nights"]);
    assert_eq!(agent.seen(), ["anonymous: - to -, 2"]);
    let path = place(&client, "/Trips", json!({"city": "Oslo"})).await;
    assert_eq!(client.put(&path, json!({"city": {}})).await.faulty(), ["city"]);
    assert_eq!(agent.seen()[1], "anonymous: Oslo to -, 1");
}

#[tokio::test]
async fn a_validator_sets_the_status_the_scim_type_and_headers() {
    let (client, ..) = agency();
    let moved = client.post("/Trips", json!({"city": "Moved"})).await;
    assert_eq!(
        (moved.outcome(), moved.header("location")),
        ((307, ""), Some("https://example.com/trips"))
    );
    assert_like(&moved.body, json!({"status": "307", "detail": "book elsewhere"}));
    assert_eq!(
        client.post("/Trips", json!({"city": "Taken"})).await.outcome(),
        (422, "mutability")
    );
    let bulk = client.bulk(json!([bulk_post("t", "/Trips", json!({"city": "Taken"}))])).await;
    assert_eq!((bulk.status, bulk.each("status")), (200, vec!["422".to_owned()]));
}

#[tokio::test]
async fn a_status_without_a_violation_refuses_nothing() {
    assert_eq!(agency().0.post("/Trips", json!({"city": "Quiet"})).await.status, 201);
}

#[tokio::test]
async fn a_check_that_cannot_be_made_stores_nothing() {
    let (client, _, handler) = agency();
    assert_eq!(client.post("/Trips", json!({"city": "Offline"})).await.status, 503);
    assert!(handler.calls().is_empty());
}

#[tokio::test]
async fn a_patch_that_changes_nothing_is_neither_validated_nor_written() {
    let (client, agent, handler) = agency();
    let path = place(&client, "/Trips", json!({"city": "Oslo"})).await;
    let before = client.get(&path).await.body;
    let _ = (agent.seen(), handler.calls());
    let there_and_back = json!([replace("city", "Taken")[0], replace("city", "Oslo")[0]]);
    assert_eq!(client.patch(&path, there_and_back).await.body, before);
    assert_eq!((agent.seen().len(), handler.calls()), (0, vec!["get".to_owned()]));
}

#[tokio::test]
async fn a_later_validator_sees_what_an_earlier_one_found() {
    let second = Agent::default();
    let trips = Endpoint::<Trip>::new(Plain::default())
        .validator(Agent::default())
        .validator(second.clone());
    serve(Service::builder(Open).endpoint(trips)).post("/Trips", json!({"city": "Taken"})).await;
    assert_eq!(second.seen(), ["anonymous: - to Taken, 1"]);
}

#[tokio::test]
async fn the_stores_own_patch_visitor_does_not_get_round_a_validator() {
    struct NoMembers;
    impl Validator<Group> for NoMembers {
        async fn validate(
            &self,
            _: &Context,
            proposal: Proposal<'_, Group>,
            report: &mut Report<'_, Group>,
        ) -> Result<()> {
            if proposal.after().is_some_and(|group| !group.members.is_empty()) {
                report.error_at(Group::MEMBERS, "must stay empty");
            }
            Ok(())
        }
    }
    let client = serve(
        Service::builder(Open).endpoint(Endpoint::new(MemoryStore::new()).validator(NoMembers)),
    );
    let path = place(&client, "/Groups", json!({"displayName": "g"})).await;
    let add = json!([{"op": "add", "path": "members", "value": [{"value": "u"}]}]);
    assert_eq!(client.patch(&path, add).await.faulty(), ["members"]);
    assert_eq!(client.get(&path).await.body["members"], json!([]));
}

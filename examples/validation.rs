//! Constraints, hooks and a request validator, with all that they find in one reply.

use scim_runtime::Result;
use scim_runtime::http::{Request, StatusCode};
use scim_runtime::prelude::*;
use serde_json::{Value, json};

/// A booking of a meeting room.
#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Booking", validate = ends_after_it_starts)]
struct Booking {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(minimum = 1, maximum = 20, default = 2)]
    people: u8,
    #[scim(validate = not_shouted)]
    subject: Option<String>,
    starts: DateTime,
    ends: DateTime,
}

fn not_shouted(subject: &str, report: &mut FieldReport<'_>) {
    if subject.ends_with('!') {
        report.error("must not end in an exclamation mark");
    }
}

fn ends_after_it_starts(booking: &Booking, report: &mut Report<'_, Booking>) {
    if booking.ends <= booking.starts {
        report.error_at(Booking::ENDS, "must be after starts");
    }
}

/// A check that needs the stored resource.
struct NeverEarlier;

impl Validator<Booking> for NeverEarlier {
    async fn validate(
        &self,
        _: &Context,
        proposal: Proposal<'_, Booking>,
        report: &mut Report<'_, Booking>,
    ) -> Result<()> {
        if let (Some(before), Some(after)) = (proposal.before(), proposal.after())
            && after.starts < before.starts
        {
            report.error_at(Booking::STARTS, "can only be put off");
            report.set_status(StatusCode::CONFLICT);
        }
        Ok(())
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bookings = Endpoint::new(MemoryStore::new()).validator(NeverEarlier);
    let service = Service::builder(Open).endpoint(bookings).build()?;
    let (nine, ten, eleven) =
        ("2031-05-06T09:00:00Z", "2031-05-06T10:00:00Z", "2031-05-06T11:00:00Z");

    let body = json!({"people": 50, "subject": "Now!", "starts": ten, "ends": nine});
    let refused = service.handle(Request::post("/Bookings").body(body.to_string())?).await;
    let error: Value = serde_json::from_str(refused.body())?;
    println!("{error:#}");
    for name in ["people", "subject", "ends"] {
        assert!(error["errors"]["fieldErrors"][name].is_array());
    }

    let body = json!({"starts": ten, "ends": eleven});
    let created = service.handle(Request::post("/Bookings").body(body.to_string())?).await;
    let request = Request::put(created.headers()["location"].to_str()?);
    let moved =
        service.handle(request.body(json!({"starts": nine, "ends": ten}).to_string())?).await;
    println!("{}", moved.body());
    assert_eq!(moved.status(), StatusCode::CONFLICT);
    Ok(())
}

//! The standard User with an extension of your own.

use scim_runtime::http::Request;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use serde_json::{Value, json};

const BADGE: &str = "urn:example:scim:schemas:extension:2.0:Badge";

/// With no schema of its own, this is still the User type at `/Users`.
#[derive(Debug, Clone, ScimResource)]
struct Employee {
    #[scim(flatten)]
    user: User,
    #[scim(extension)]
    badge: Option<Badge>,
}

/// The card that opens the doors.
#[derive(Debug, Clone, ScimExtension)]
#[scim(schema = "urn:example:scim:schemas:extension:2.0:Badge")]
struct Badge {
    /// The number printed on it.
    #[scim(unique)]
    number: u32,
    /// The floors that it opens.
    floors: Vec<u8>,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = MemoryStore::new();
    let service = Service::builder(Open).resource::<Employee>(store.clone()).build()?;

    let body = json!({"schemas": [User::SCHEMA, BADGE], "userName": "ana", BADGE: {"number": 7}});
    let created = service.handle(Request::post("/Users").body(body.to_string())?).await;
    assert_eq!(created.status(), 201);

    let patch = Patch::from([
        Employee::BADGE.get(Badge::FLOORS).add([2, 3]),
        Employee::USER.get(User::TITLE).replace("Lead"),
    ]);
    let request = Request::patch(created.headers()["location"].to_str()?);
    let patched = service.handle(request.body(serde_json::to_vec(&patch)?)?).await;
    println!("{}", patched.body());
    let reply: Value = serde_json::from_str(patched.body())?;
    assert_eq!(reply[BADGE]["floors"], json!([2, 3]));

    // The application reads the same store, typed.
    let query = Query::matching(Employee::BADGE.get(Badge::NUMBER).eq(7));
    let page = store.list(&Context::default(), &query).await?;
    assert_eq!(page.resources()[0].user.title.as_deref(), Some("Lead"));
    Ok(())
}

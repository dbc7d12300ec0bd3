//! The standard User with an extension of its own, served from the SQL store.

use scim_runtime::http::{Method, Request};
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_sqlx::SqlStore;

#[derive(Debug, Clone, ScimResource)]
struct Employee {
    #[scim(flatten)]
    user: User,
    #[scim(extension)]
    badge: Option<Badge>,
}

#[derive(Debug, Clone, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:Badge")]
struct Badge {
    #[scim(unique)]
    number: u32,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = SqlStore::connect("sqlite::memory:").await?;
    let service =
        Service::builder(BearerToken::new("token")).resource::<Employee>(store.clone()).build()?;
    let send = async |method: Method, path: &str, body: &str| {
        let request = Request::builder().method(method).uri(path);
        let request = request.header("authorization", "Bearer token").body(body);
        service.handle(request.expect("a valid request")).await
    };

    let ana = r#"{"userName": "ana", "password": "a secret", "urn:example:Badge": {"number": 7}}"#;
    let created = send(Method::POST, "/Users", ana).await;
    assert_eq!(created.status(), 201);
    assert!(!created.body().contains("password"));
    let same_badge = r#"{"userName": "bo", "urn:example:Badge": {"number": 7}}"#;
    assert_eq!(send(Method::POST, "/Users", same_badge).await.status(), 409);

    let location = created.headers()["location"].to_str()?;
    let new_badge =
        r#"{"Operations": [{"op": "replace", "path": "urn:example:Badge:number", "value": 8}]}"#;
    assert_eq!(send(Method::PATCH, location, new_badge).await.status(), 200);

    let query = Query::<Employee>::matching(User::USER_NAME.eq("ANA").widen());
    let page = store.list(&Context::default(), &query).await?;
    let ana = &page.resources()[0];
    assert_eq!(ana.badge, Some(Badge { number: 8 }));
    let password = ana.user.password.as_ref().ok_or("the password was not stored")?;
    assert!(password.verify("a secret").await?);
    assert!(!password.verify("another").await?);
    println!("stored: ok");
    Ok(())
}

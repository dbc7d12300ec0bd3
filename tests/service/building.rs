//! Mistakes that keep a service from being built.

use directory::Device;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::ServiceBuilder;

macro_rules! resource {
    ($name:ident: $($key:ident = $value:literal),* $(; $($field:tt)*)?) => {
        #[derive(Clone, ScimResource)]
        #[scim($($key = $value),*)]
        struct $name { id: Option<String>, meta: Option<Meta>, $($($field)*)? }
    };
}

resource!(SameEndpoint: schema = "urn:example:A", endpoint = "/users");
resource!(SameName: schema = "urn:example:B", name = "User", endpoint = "/People");
resource!(SameSchema: schema = "urn:ietf:params:scim:schemas:core:2.0:User");
resource!(NamedBulk: schema = "urn:example:C", name = "Bulk", endpoint = "/Loads");
resource!(Stray: schema = "urn:example:E"; holder: Option<Holder>);

#[derive(Clone, ScimComplex)]
struct Holder {
    #[scim(resource_ref = "Team")]
    team_id: Option<String>,
}

fn users() -> ServiceBuilder {
    Service::builder(Open).resource::<User>(MemoryStore::new())
}

#[test]
fn the_message_names_the_mistake() {
    let store = MemoryStore::new;
    for (builder, named) in [
        (
            Service::builder(Open).resource::<Device>(store()),
            "ownerId of Device refers to the resource type User",
        ),
        (
            users().resource::<Stray>(store()),
            "holder.teamId of Stray refers to the resource type Team",
        ),
        (users().resource::<User>(store()), "endpoint /Users"),
        (users().resource::<SameEndpoint>(store()), "User and SameEndpoint both have the endpoint"),
        (users().resource::<SameName>(store()), "name User"),
        (users().resource::<SameSchema>(store()), User::SCHEMA),
        (users().resource::<NamedBulk>(store()), "name Bulk"),
        (
            Service::builder(Open).endpoint(Endpoint::<User>::new(store()).unique(User::NAME)),
            "name of User cannot be unique",
        ),
        (
            Service::builder(Open).endpoint(Endpoint::<User>::new(store()).unique(User::PASSWORD)),
            "password of User cannot be unique",
        ),
        (users().base_url("example.com/scim"), "base URL"),
        (users().base_url("https://example.com/scim?v=2"), "base URL"),
        (users().base_url("https://example.com/a b"), "base URL"),
    ] {
        let message = builder.build().expect_err(named).to_string();
        assert!(message.contains(named), "{message}");
    }
}

#[test]
fn credentials_in_the_base_url_are_refused_without_being_repeated() {
    let message =
        users().base_url("https://admin:hunter2@example.com/scim").build().unwrap_err().to_string();
    assert!(message.contains("credentials") && !message.contains("hunter2"), "{message}");
}

#[test]
fn a_type_may_be_registered_before_the_one_it_refers_to() {
    let store = MemoryStore::new();
    let builder =
        Service::builder(Open).resource::<Device>(store.clone()).resource::<Group>(store.clone());
    assert!(builder.resource::<User>(store).build().is_ok());
}

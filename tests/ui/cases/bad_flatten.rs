use scim_runtime::model::{Group, Name, User};
use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
struct Person {
    #[scim(flatten)]
    name: Name,
    age: u8,
}

#[derive(Clone, ScimResource)]
struct Both {
    #[scim(flatten)]
    user: User,
    #[scim(flatten)]
    group: Group,
}

fn main() {}

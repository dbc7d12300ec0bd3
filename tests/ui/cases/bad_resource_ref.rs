use scim_runtime::model::{Meta, Name};
use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(resource_ref = "User")]
    owner_id: Option<u64>,
    #[scim(resource_ref = Name)]
    name_id: Option<String>,
}

fn main() {}

use scim_runtime::model::Meta;
use scim_runtime::{Password, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(read_only, write_only)]
    label: Option<String>,
    #[scim(write_only, returned = "always")]
    pin: Option<String>,
    #[scim(returned = "request")]
    password: Option<Password>,
    #[scim(minimum = 5, maximum = 1, multiple_of = 0)]
    size: u8,
    #[scim(resource_ref = "User", reference_types = ["User"])]
    owner: String,
    #[scim(skip, unique)]
    cache: String,
    #[scim(read_only)]
    count: u8,
}

fn main() {}

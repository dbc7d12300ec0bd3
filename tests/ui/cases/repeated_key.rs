use scim_runtime::model::Meta;
use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device", schema = "urn:example:Other")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(unique, min_length = 1, unique)]
    #[scim(min_length = 2)]
    label: String,
}

fn main() {}

use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    label: String,
}

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Desk")]
struct Desk {
    id: String,
    meta: Option<String>,
}

fn main() {}

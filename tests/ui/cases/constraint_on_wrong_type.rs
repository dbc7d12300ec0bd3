use scim_runtime::model::{Meta, Name};
use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(min_length = 1, case_exact)]
    size: u8,
    #[scim(minimum = 1, max_items = 2, not_before = "2020-01-01T00:00:00Z")]
    label: Option<String>,
    #[scim(maximum = 1.5)]
    count: u32,
    #[scim(maximum = "ten")]
    weight: f64,
    #[scim(unique)]
    name: Option<Name>,
}

fn main() {}

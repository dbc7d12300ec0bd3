use scim_runtime::model::Meta;
use scim_runtime::{ScimExtension, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "Device", endpoint = "/my/devices")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(rename = "serial number")]
    serial: String,
    größe: u8,
    schemas: Vec<String>,
}

#[derive(ScimExtension)]
struct Warranty {
    provider: String,
}

fn main() {}

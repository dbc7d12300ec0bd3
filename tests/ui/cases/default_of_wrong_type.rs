use scim_runtime::model::Meta;
use scim_runtime::{DateTime, ScimEnum, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(default = "yes")]
    leased: bool,
    #[scim(default = 1)]
    label: Option<String>,
    #[scim(default = true)]
    size: u8,
    #[scim(default = ["a"])]
    note: Option<String>,
    #[scim(default = "tablet")]
    kind: Kind,
    #[scim(default = "2023-02-29T00:00:00Z")]
    since: DateTime,
    #[scim(default = "EN", min_length = 3)]
    language: String,
}

#[derive(Clone, ScimEnum)]
enum Kind {
    Laptop,
}

fn main() {}

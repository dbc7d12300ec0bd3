use scim_runtime::prelude::*;

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    sites: Vec<Site>,
}

#[derive(Debug, Clone, PartialEq)]
struct Site {
    room: Option<String>,
}

fn main() {}

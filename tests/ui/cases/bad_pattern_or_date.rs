use scim_runtime::model::Meta;
use scim_runtime::{DateTime, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(pattern = "[a-z")]
    label: String,
    #[scim(pattern = "(?=a)b")]
    code: String,
    #[scim(not_after = "tomorrow")]
    since: DateTime,
}

fn main() {}

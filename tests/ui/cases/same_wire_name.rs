use scim_runtime::model::Meta;
use scim_runtime::{ScimEnum, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    user_name: String,
    username: String,
    #[scim(rename = "userName")]
    login: String,
    #[scim(rename = "ID")]
    other: String,
}

#[derive(ScimEnum)]
enum Kind {
    Laptop,
    #[scim(rename = "LAPTOP")]
    Notebook,
}

fn main() {}

use scim_runtime::model::{EnterpriseUser, Meta, Name};
use scim_runtime::{ScimComplex, ScimResource};

#[derive(Clone, ScimComplex)]
struct Contact {
    name: Option<Name>,
    #[scim(extension)]
    job: Option<EnterpriseUser>,
}

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    unmarked: Option<EnterpriseUser>,
    #[scim(extension)]
    contact: Option<Contact>,
    #[scim(extension)]
    several: Vec<EnterpriseUser>,
}

fn main() {}

use scim_runtime::ScimResource;

#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<scim_runtime::model::Meta>,
    #[scim(unique)]
    serial: Serial,
    sites: Vec<Site>,
    #[scim(extension)]
    warranty: Option<Warranty>,
}

mod elsewhere {
    #[derive(Debug, Clone, scim_runtime::ScimComplex)]
    pub struct Site {
        room: Option<String>,
    }
}

fn main() {}

use scim_runtime::model::Meta;
use scim_runtime::{FieldReport, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device", validate = takes_no_report)]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(validate = takes_text)]
    size: u8,
    #[scim(validate = returns_bool)]
    label: String,
}

fn takes_no_report(_: &Device) {}

fn takes_text(_: &str, _: &mut FieldReport<'_>) {}

fn returns_bool(_: &str, _: &mut FieldReport<'_>) -> bool {
    true
}

fn main() {}

use scim_runtime::model::Meta;
use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    label: String,
    added_later: Option<bool>,
}

fn column(change: DevicePatch) -> &'static str {
    match change {
        DevicePatch::Label(_) => "label",
    }
}

fn main() {}

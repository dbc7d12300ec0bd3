use scim_runtime::model::Meta;
use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(unique = true, rename, pattern = 3)]
    label: String,
    #[scim(canonical_values = "a", validate = "check", returned = "sometimes")]
    kind: String,
    #[scim(min_length = 1 max_length = 2)]
    code: String,
    #[scim(min_length = "one")]
    note: String,
}

fn still_usable(device: &Device) -> String {
    format!("{} {}", Device::ID.present().matches(device), DevicePath::Id)
}

fn main() {}

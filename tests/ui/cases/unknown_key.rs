use scim_runtime::model::Meta;
use scim_runtime::ScimResource;

#[derive(Clone, ScimResource)]
#[scim(shema = "urn:example:Device", unique)]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(read_onyl, colour = "red", maxLength = 3)]
    label: Option<String>,
    #[scim(skipp)]
    cache: std::collections::HashSet<u8>,
    #[scim(singleton)]
    size: u8,
}

fn still_usable(device: &Device) -> String {
    format!("{} {}", Device::ID.present().matches(device), DevicePath::Id)
}

fn main() {}

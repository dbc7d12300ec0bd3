use std::collections::HashMap;

use scim_runtime::model::Meta;
use scim_runtime::{ScimComplex, ScimResource};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Device")]
struct Device {
    id: Option<String>,
    meta: Option<Meta>,
    labels: HashMap<String, String>,
    #[scim(minimum = 1, default = 2.0)]
    ratio: Option<f32>,
    site: Option<NotDerived>,
    grid: Vec<Vec<String>>,
    #[scim(skip)]
    cache: NotDerived,
}

#[derive(Clone)]
struct NotDerived;

#[derive(ScimComplex)]
struct Port {
    value: char,
}

fn still_usable(device: &Device) -> String {
    format!("{} {}", Device::ID.present().matches(device), DevicePath::Id)
}

fn main() {}

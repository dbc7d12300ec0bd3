//! A custom type with no server, in a crate whose only SCIM dependency is scim-runtime.

use scim_runtime::prelude::*;

/// A managed laptop or phone.
#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Device")]
pub struct Device {
    pub id: Option<String>,
    pub meta: Option<Meta>,
    #[scim(immutable, unique, case_exact, min_length = 6)]
    pub serial_number: String,
    #[scim(default = "EN")]
    pub language: Option<String>,
    #[scim(resource_ref = "User")]
    pub owner_id: Option<String>,
    pub tags: Vec<String>,
    pub interfaces: Vec<Interface>,
    pub kind: Option<Kind>,
    #[scim(extension)]
    pub warranty: Option<Warranty>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
pub struct Interface {
    pub name: Option<String>,
}

#[derive(Debug, Clone, PartialEq, ScimEnum)]
pub enum Kind {
    Laptop,
    Phone,
}

#[derive(Debug, Clone, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:scim:schemas:extension:2.0:Warranty")]
pub struct Warranty {
    pub provider: Option<String>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let body = br#"{"serialNumber": "SN-0001", "kind": "laptop"}"#;
    let request = br#"{"Operations": [{"op": "add", "path": "tags", "value": ["spare"]}]}"#;

    let rules = Rules::default();
    let schema = serde_json::to_string(&Device::schema())?;
    let mut device = Device::from_json(body, &rules)?;
    let patch = Patch::<Device>::from_json(request, &rules)?;
    let changed: bool = patch.apply(&mut device)?.changed();
    let reply: Vec<u8> = Projection::<Device>::parse("tags", "", &rules)?.to_json(&device);
    assert_eq!("SERIALNUMBER".parse::<DevicePath>()?, DevicePath::SerialNumber);
    assert_eq!(DevicePath::SerialNumber.to_string(), "serialNumber");

    assert!(schema.contains("A managed laptop or phone."));
    assert!(changed);
    assert_eq!(device.language.as_deref(), Some("EN"));
    assert_eq!(reply, br#"{"schemas":["urn:example:scim:schemas:2.0:Device"],"tags":["spare"]}"#);
    println!("standalone: ok");
    Ok(())
}

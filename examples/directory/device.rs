use scim_runtime::Result;
use scim_runtime::http::header::LINK;
use scim_runtime::http::{HeaderValue, StatusCode};
use scim_runtime::prelude::*;

/// A managed laptop or phone.
#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Device", validate = leased_or_purchased)]
pub struct Device {
    /// The identifier that the service gave the device.
    pub id: Option<String>,
    /// The client's own identifier for the device.
    pub external_id: Option<String>,
    /// What the service records about the device.
    pub meta: Option<Meta>,
    /// The maker's serial number.
    #[scim(immutable, unique, case_exact, min_length = 6, pattern = "[A-Za-z0-9-]+")]
    pub serial_number: String,
    /// A short name for people to use.
    #[scim(max_length = 40)]
    pub label: Option<String>,
    /// The language of the keyboard.
    #[scim(default = "EN")]
    pub language: Option<String>,
    /// What sort of device it is.
    pub kind: Option<Kind>,
    /// Its memory, in gigabytes.
    #[scim(minimum = 1, maximum = 4096)]
    pub memory_gb: Option<u32>,
    /// Its weight, in kilograms.
    pub weight_kg: Option<f64>,
    /// When it was bought.
    pub purchased: Option<DateTime>,
    /// Whether it is leased rather than bought.
    pub leased: Option<bool>,
    /// Free labels.
    pub tags: Vec<String>,
    /// The number on its inventory sticker.
    #[scim(immutable)]
    pub asset_tag: Option<String>,
    /// The key that unlocks its disk.
    #[scim(returned = "request")]
    pub recovery_key: Option<String>,
    /// The code that unlocks its screen.
    #[scim(write_only)]
    pub pin: Option<String>,
    /// The user who has it.
    #[scim(resource_ref = "User")]
    pub owner_id: Option<String>,
    /// The devices that stand in for it.
    #[scim(resource_ref = "Device")]
    pub backup_ids: Vec<String>,
    /// Where it is kept.
    pub site: Option<Site>,
    /// Its network interfaces.
    pub interfaces: Vec<Interface>,
    /// Its warranty.
    #[scim(extension)]
    pub warranty: Option<Warranty>,
}

/// A sort of device.
#[derive(Debug, Clone, Copy, PartialEq, ScimEnum)]
pub enum Kind {
    /// A portable computer.
    Laptop,
    /// A mobile phone.
    Phone,
}

/// Where a device is kept.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Site {
    /// The building's name.
    pub building: Option<String>,
    /// The room's number.
    pub room: Option<String>,
    /// The user to ask there.
    #[scim(resource_ref = "User")]
    pub contact_id: Option<String>,
}

/// A network interface.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Interface {
    /// Its name on the device.
    pub name: Option<String>,
    /// Its network addresses.
    pub addresses: Vec<String>,
    /// The device at the other end.
    #[scim(resource_ref = "Device")]
    pub peer_id: Option<String>,
}

/// A device's warranty.
#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:scim:schemas:extension:2.0:Warranty")]
pub struct Warranty {
    /// Who gives it.
    pub provider: Option<String>,
    /// When it ends.
    pub expires: Option<DateTime>,
}

fn leased_or_purchased(device: &Device, report: &mut Report<'_, Device>) {
    if device.leased == Some(true) && device.purchased.is_some() {
        report.error_at(Device::LEASED, "a purchased device cannot be leased");
        report.error_at(Device::PURCHASED, "a leased device has no purchase date");
    }
}

/// Refuses devices that their maker has recalled.
pub(crate) struct Recalls;

impl Validator<Device> for Recalls {
    async fn validate(
        &self,
        _: &Context,
        proposal: Proposal<'_, Device>,
        report: &mut Report<'_, Device>,
    ) -> Result<()> {
        if proposal.after().is_some_and(|device| device.serial_number.starts_with("RECALLED-")) {
            report.error_at(Device::SERIAL_NUMBER, "this device has been recalled");
            report.set_status(StatusCode::CONFLICT);
            report.add_header(
                LINK,
                HeaderValue::from_static(r#"<https://example.com/recalls>; rel="help""#),
            );
        }
        Ok(())
    }
}

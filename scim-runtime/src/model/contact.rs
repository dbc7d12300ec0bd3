//! The ways to reach or recognize a user (RFC 7643 section 4.1.2).

use crate::ScimComplex;

/// An email address.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Email {
    /// The address.
    pub value: Option<String>,
    /// A label for people to read.
    pub display: Option<String>,
    /// What sort of email address this is.
    #[scim(rename = "type", canonical_values = ["work", "home", "other"])]
    pub kind: Option<String>,
    /// Whether this is the preferred email address. At most one is.
    pub primary: Option<bool>,
}

/// A telephone number.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct PhoneNumber {
    /// The number.
    pub value: Option<String>,
    /// A label for people to read.
    pub display: Option<String>,
    /// What sort of number this is.
    #[scim(rename = "type", canonical_values = ["work", "home", "mobile", "fax", "pager", "other"])]
    pub kind: Option<String>,
    /// Whether this is the preferred number. At most one is.
    pub primary: Option<bool>,
}

/// An instant messaging address.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct InstantMessenger {
    /// The address.
    pub value: Option<String>,
    /// A label for people to read.
    pub display: Option<String>,
    /// What sort of messaging address this is.
    #[scim(rename = "type", canonical_values = ["aim", "gtalk", "icq", "xmpp", "msn", "skype", "qq", "yahoo"])]
    pub kind: Option<String>,
    /// Whether this is the preferred messaging address. At most one is.
    pub primary: Option<bool>,
}

/// A picture of a user.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Photo {
    /// The URL of the image file.
    #[scim(case_exact, reference_types = ["external"])]
    pub value: Option<String>,
    /// A label for people to read.
    pub display: Option<String>,
    /// What sort of picture this is.
    #[scim(rename = "type", canonical_values = ["photo", "thumbnail"])]
    pub kind: Option<String>,
    /// Whether this is the preferred picture. At most one is.
    pub primary: Option<bool>,
}

/// A postal address.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Address {
    /// The whole address, ready for a label. It may have several lines.
    pub formatted: Option<String>,
    /// The street, house number and the like. It may have several lines.
    pub street_address: Option<String>,
    /// The city or town.
    pub locality: Option<String>,
    /// The state, province or county.
    pub region: Option<String>,
    /// The postal code.
    pub postal_code: Option<String>,
    /// The country, as a two-letter ISO 3166-1 code.
    pub country: Option<String>,
    /// What sort of address this is.
    #[scim(rename = "type", canonical_values = ["work", "home", "other"])]
    pub kind: Option<String>,
    /// Whether this is the preferred address. At most one is.
    pub primary: Option<bool>,
}

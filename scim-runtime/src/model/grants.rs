//! What a user has been granted (RFC 7643 section 4.1.2).

use crate::{Binary, ScimComplex};

/// A group that a user is in.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct GroupMembership {
    /// The group's id.
    pub value: Option<String>,
    /// The group's URI.
    #[scim(rename = "$ref", reference_types = ["Group"])]
    pub reference: Option<String>,
    /// The group's name.
    pub display: Option<String>,
    /// Whether the user is a member directly or through another group.
    #[scim(rename = "type", canonical_values = ["direct", "indirect"])]
    pub kind: Option<String>,
}

/// Something that a user is entitled to.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Entitlement {
    /// The entitlement.
    pub value: Option<String>,
    /// A label for people to read.
    pub display: Option<String>,
    /// What sort of entitlement this is.
    #[scim(rename = "type")]
    pub kind: Option<String>,
    /// Whether this is the preferred entitlement. At most one is.
    pub primary: Option<bool>,
}

/// A role that a user has.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Role {
    /// The role.
    pub value: Option<String>,
    /// A label for people to read.
    pub display: Option<String>,
    /// What sort of role this is.
    #[scim(rename = "type")]
    pub kind: Option<String>,
    /// Whether this is the preferred role. At most one is.
    pub primary: Option<bool>,
}

/// A certificate issued to a user.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct X509Certificate {
    /// The certificate, in DER.
    pub value: Option<Binary>,
    /// A label for people to read.
    pub display: Option<String>,
    /// What sort of certificate this is.
    #[scim(rename = "type")]
    pub kind: Option<String>,
    /// Whether this is the preferred certificate. At most one is.
    pub primary: Option<bool>,
}

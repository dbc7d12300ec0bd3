//! The User resource (RFC 7643 section 4.1).

use super::{
    Address, Email, EnterpriseUser, Entitlement, GroupMembership, InstantMessenger, Meta,
    PhoneNumber, Photo, Role, X509Certificate,
};
use crate::{Password, ScimComplex, ScimResource};

/// A user account.
#[derive(Debug, Clone, Default, PartialEq, ScimResource)]
#[scim(schema = "urn:ietf:params:scim:schemas:core:2.0:User")]
pub struct User {
    /// The identifier that the service gave the user.
    pub id: Option<String>,
    /// The client's own identifier for the user.
    pub external_id: Option<String>,
    /// What the service records about the user.
    pub meta: Option<Meta>,
    /// The name that the user signs in with.
    #[scim(unique)]
    pub user_name: String,
    /// The user's real name, in parts.
    pub name: Option<Name>,
    /// The name to show for the user.
    pub display_name: Option<String>,
    /// What the user is called informally.
    pub nick_name: Option<String>,
    /// The URL of the user's profile page.
    #[scim(reference_types = ["external"])]
    pub profile_url: Option<String>,
    /// The user's job title.
    pub title: Option<String>,
    /// How the user relates to the organization, such as employee or contractor.
    pub user_type: Option<String>,
    /// The languages that the user prefers, written like an `Accept-Language` header.
    pub preferred_language: Option<String>,
    /// The language tag that decides how dates, numbers and money are shown.
    pub locale: Option<String>,
    /// The user's IANA time zone, such as `Europe/Lisbon`.
    pub timezone: Option<String>,
    /// Whether the account is enabled.
    #[scim(keep_on_put)]
    pub active: Option<bool>,
    /// The user's password. It can be set and never read.
    pub password: Option<Password>,
    /// The user's email addresses.
    pub emails: Vec<Email>,
    /// The user's telephone numbers.
    pub phone_numbers: Vec<PhoneNumber>,
    /// The user's instant messaging addresses.
    pub ims: Vec<InstantMessenger>,
    /// Pictures of the user.
    pub photos: Vec<Photo>,
    /// The user's postal addresses.
    pub addresses: Vec<Address>,
    /// The groups that the user is in. To change them, change each group's members.
    #[scim(read_only)]
    pub groups: Vec<GroupMembership>,
    /// What the user is entitled to.
    pub entitlements: Vec<Entitlement>,
    /// The roles that the user has.
    pub roles: Vec<Role>,
    /// The certificates issued to the user.
    pub x509_certificates: Vec<X509Certificate>,
    /// The user's place in an organization.
    #[scim(extension)]
    pub enterprise: Option<EnterpriseUser>,
}

/// A person's name, in parts.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Name {
    /// The whole name, ready to show.
    pub formatted: Option<String>,
    /// The surname.
    pub family_name: Option<String>,
    /// The personal name.
    pub given_name: Option<String>,
    /// Any middle names.
    pub middle_name: Option<String>,
    /// Titles before the name, such as Dr.
    pub honorific_prefix: Option<String>,
    /// Titles after the name, such as Jr.
    pub honorific_suffix: Option<String>,
}

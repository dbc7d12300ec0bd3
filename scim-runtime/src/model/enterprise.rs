//! The enterprise extension of User (RFC 7643 section 4.3).

use crate::{ScimComplex, ScimExtension};

/// A user's place in an organization.
#[derive(Debug, Clone, Default, PartialEq, ScimExtension)]
#[scim(schema = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User")]
pub struct EnterpriseUser {
    /// The number or code that the organization knows the person by.
    pub employee_number: Option<String>,
    /// The user's cost center.
    pub cost_center: Option<String>,
    /// The user's organization.
    pub organization: Option<String>,
    /// The user's division.
    pub division: Option<String>,
    /// The user's department.
    pub department: Option<String>,
    /// The user that this one reports to.
    pub manager: Option<Manager>,
}

/// The user that another reports to.
#[derive(Debug, Clone, Default, PartialEq, ScimComplex)]
pub struct Manager {
    /// The manager's id.
    #[scim(case_exact)]
    pub value: Option<String>,
    /// The manager's URI.
    #[scim(rename = "$ref", reference_types = ["User"])]
    pub reference: Option<String>,
    /// The manager's name.
    #[scim(read_only)]
    pub display_name: Option<String>,
}

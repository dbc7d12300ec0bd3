use scim_runtime::model::User;
use scim_runtime::prelude::*;

/// The directory's own settings.
#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Settings", endpoint = "/Settings", singleton)]
pub struct Settings {
    /// Always `Settings`.
    pub id: Option<String>,
    /// What the service records about the settings.
    pub meta: Option<Meta>,
    /// The message of the day.
    pub motd: Option<String>,
    /// The user who administers the directory.
    #[scim(resource_ref = User)]
    pub admin_id: Option<String>,
}

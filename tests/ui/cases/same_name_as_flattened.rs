use scim_runtime::model::{EnterpriseUser, User};
use scim_runtime::{ScimExtension, ScimResource};

#[derive(Clone, ScimResource)]
struct Employee {
    #[scim(flatten)]
    user: User,
    nickname: Option<String>,
    #[scim(extension)]
    enterprise: Option<EnterpriseUser>,
    #[scim(extension)]
    badge: Option<Badge>,
    #[scim(extension)]
    spare_badge: Option<Badge>,
}

#[derive(Clone, ScimExtension)]
#[scim(schema = "urn:example:Badge")]
struct Badge {
    number: u32,
}

fn main() {}

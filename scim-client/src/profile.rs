//! What is known about a server beyond what it says.

use std::str::FromStr;

use scim_runtime::message::ServiceProviderConfig;

use crate::error::Error;

/// What the client should assume about a server. The default suits one that follows the RFCs, and
/// many that do not.
///
/// The profiles of hosted services come from their documentation and were not tried live. Get one
/// by its [name](Self::names), with `"aws".parse::<Profile>()`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Profile {
    pub(crate) config: ServiceProviderConfig,
    pub(crate) patch_changes: Option<usize>,
    pub(crate) patch_bytes: Option<usize>,
    pub(crate) removal_by_value: bool,
    pub(crate) members_by_patch: bool,
    pub(crate) hidden_members: bool,
    pub(crate) equality_filters: bool,
}

/// Each name, with the ends of the host names that choose it when no profile is set.
const HOSTED: [(&str, &[&str]); 11] = [
    ("standard", &[]),
    ("aws", &[]),
    ("databricks", &["databricks.com", "azuredatabricks.net"]),
    ("github", &["api.github.com"]),
    ("gitlab", &["gitlab.com"]),
    ("keycloak", &[]),
    ("miro", &["miro.com"]),
    ("salesforce", &["salesforce.com"]),
    ("slack", &["slack.com"]),
    ("zitadel", &["zitadel.cloud"]),
    ("zoom", &["zoom.us"]),
];

impl Profile {
    /// The names of the ready-made profiles. `standard` is the default.
    pub fn names() -> impl Iterator<Item = &'static str> {
        HOSTED.iter().map(|(name, _)| *name)
    }

    /// Overrides discovery: each part that `config` has counts instead of what the server says.
    #[must_use]
    pub fn with_config(mut self, config: ServiceProviderConfig) -> Self {
        self.config = config.or(self.config);
        self
    }

    /// The most members added or removed, and other operations, in one PATCH. By default a PATCH
    /// that changes members is split at 100, and any other is sent whole.
    #[must_use]
    pub fn with_patch_changes(mut self, most: usize) -> Self {
        self.patch_changes = Some(most.max(1));
        self
    }

    /// The most bytes in one PATCH.
    #[must_use]
    pub fn with_patch_bytes(mut self, most: usize) -> Self {
        self.patch_bytes = Some(most);
        self
    }

    /// Whether members are removed by a `value` list rather than by a filter in the path.
    ///
    /// That is not in the RFC, and a server that ignores the list **removes every member**.
    #[must_use]
    pub fn with_removal_by_value(mut self, by_value: bool) -> Self {
        self.removal_by_value = by_value;
        self
    }

    /// Whether members can only be added and removed by PATCH, and not be set as a whole.
    #[must_use]
    pub fn with_members_by_patch(mut self, by_patch: bool) -> Self {
        self.members_by_patch = by_patch;
        self
    }

    /// Whether groups never show their members, so that each user's groups must be asked for.
    #[must_use]
    pub fn with_hidden_members(mut self, hidden: bool) -> Self {
        self.hidden_members = hidden;
        self
    }

    /// Whether filters can have only `eq` and `and`. The client then evaluates the rest.
    #[must_use]
    pub fn with_equality_filters(mut self, only: bool) -> Self {
        self.equality_filters = only;
        self
    }

    fn named(name: &str) -> Option<Self> {
        let (profile, config) = (Self::default(), ServiceProviderConfig::default());
        Some(match name {
            "aws" => profile
                .with_config(config.with_bulk(false).with_cursors(true).with_max_page_size(100))
                .with_patch_changes(100)
                .with_removal_by_value(true)
                .with_members_by_patch(true)
                .with_hidden_members(true)
                .with_equality_filters(true),
            "github" => profile.with_removal_by_value(true),
            "keycloak" => profile.with_patch_changes(100).with_members_by_patch(true),
            "miro" => profile.with_patch_changes(8_000).with_patch_bytes(800_000),
            // The client copes with what the others are known to do, whatever the profile.
            _ => return Self::names().any(|known| known == name).then_some(profile),
        })
    }

    pub(crate) fn of_host(host: &str) -> Self {
        let within = |domain: &str| {
            host.strip_suffix(domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
        };
        // Anybody's server can have some other name under Amazon's domain.
        let is_aws = host.starts_with("scim.") && within("amazonaws.com");
        let hosted = HOSTED.iter().find(|(_, domains)| domains.iter().any(|domain| within(domain)));
        let name = if is_aws { Some("aws") } else { hosted.map(|(name, _)| *name) };
        name.and_then(Self::named).unwrap_or_default()
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(&name.to_ascii_lowercase()).ok_or_else(|| {
            let known = Self::names().collect::<Vec<_>>().join(", ");
            Error::invalid(format!("there is no profile {name:?}; the profiles are {known}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Profile;

    #[test]
    fn a_host_chooses_a_profile_only_within_the_services_own_domain() {
        for (host, name) in [
            ("scim.eu-west-1.amazonaws.com", "aws"),
            ("abc.execute-api.eu-west-1.amazonaws.com", "standard"),
            ("api.github.com", "github"),
            ("notmiro.com", "standard"),
        ] {
            assert_eq!(Profile::of_host(host), name.parse().unwrap(), "{host}");
        }
    }
}

//! What a service is made of.

use super::links::Endpoints;
use super::mount::Mount;
use crate::rules::Rules;
use crate::service::config::{Capabilities, Features, Live};
use crate::service::handler::AnyAuthenticator;

pub(crate) struct Provider {
    pub authenticator: Box<dyn AnyAuthenticator>,
    pub rules: Rules,
    pub capabilities: Capabilities,
    /// Without a trailing slash.
    pub base_url: Option<String>,
    pub mounts: Vec<Mount>,
    pub endpoints: Endpoints,
    pub discovery: Discovery,
}

impl Provider {
    pub fn live(&self, resource_type: &str) -> Option<&Live> {
        self.mount_named(resource_type)
            .map(|mount| &mount.live)
            .or_else(|| self.discovery.live(resource_type))
    }

    pub fn mount_named(&self, name: &str) -> Option<&Mount> {
        self.mounts.iter().find(|mount| mount.descriptor.name().eq_ignore_ascii_case(name))
    }
}

/// The features of the three discovery endpoints.
pub(crate) struct Discovery(pub [Live; 3]);

impl Discovery {
    /// Each one's name and endpoint.
    pub const TYPES: [(&'static str, &'static str); 3] = [
        ("Schema", "/Schemas"),
        ("ResourceType", "/ResourceTypes"),
        ("ServiceProviderConfig", "/ServiceProviderConfig"),
    ];

    pub fn new(rules: &Rules) -> Self {
        Self(std::array::from_fn(|index| {
            Live::new(Features::default().with_singleton(index == 2), rules)
        }))
    }

    pub fn live(&self, name: &str) -> Option<&Live> {
        Self::TYPES
            .iter()
            .position(|(own, _)| own.eq_ignore_ascii_case(name))
            .map(|index| &self.0[index])
    }
}

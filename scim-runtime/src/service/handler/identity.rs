use std::sync::Arc;

use crate::resource::ScimResource;
use crate::rules::Rules;
use crate::service::config::{Capabilities, Features, Overrides};

/// An authenticated client, and the settings in which it differs from the service.
/// Clones share those settings, so an authenticator can keep one identity for each customer.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Identity {
    principal: String,
    roles: Vec<String>,
    tenant: String,
    /// The type's name and the id of the resource that `/Me` stands for.
    pub(crate) own_resource: Option<(&'static str, String)>,
    pub(crate) overrides: Overrides,
}

impl Identity {
    /// A principal with no roles, in the default tenant.
    pub fn new(principal: impl Into<String>) -> Self {
        Self { principal: principal.into(), ..Self::default() }
    }

    /// Adds roles.
    #[must_use]
    pub fn with_roles(mut self, roles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.roles.extend(roles.into_iter().map(Into::into));
        self
    }

    /// Sets the tenant.
    #[must_use]
    pub fn with_tenant(mut self, tenant: impl Into<String>) -> Self {
        self.tenant = tenant.into();
        self
    }

    /// Makes `/Me` stand for the `R` with this id.
    #[must_use]
    pub fn with_me<R: ScimResource>(mut self, id: impl Into<String>) -> Self {
        self.own_resource = Some((R::NAME, id.into()));
        self
    }

    /// Gives the client its own [base URL](crate::service::ServiceBuilder::base_url).
    #[must_use]
    pub fn with_base_url(mut self, url: impl Into<String>) -> Self {
        self.overrides.edit().base_url = Some(url.into().trim_end_matches('/').to_owned());
        self
    }

    /// Gives the client its own rules, with their workarounds and limits.
    #[must_use]
    pub fn with_rules(mut self, rules: Rules) -> Self {
        self.overrides.edit().rules = Some(rules);
        self
    }

    /// Gives the client its own capabilities.
    #[must_use]
    pub fn with_capabilities(mut self, capabilities: Capabilities) -> Self {
        self.overrides.edit().capabilities = Some(capabilities);
        self
    }

    /// Changes a type's features for this client. `change` gets the service's, at each operation.
    /// If no type has this name, the client's requests fail with a 500.
    #[must_use]
    pub fn with_features(
        mut self,
        resource_type: impl Into<String>,
        change: impl Fn(Features) -> Features + Send + Sync + 'static,
    ) -> Self {
        self.overrides.edit().features.push((resource_type.into(), Arc::new(change)));
        self
    }

    pub(crate) fn base_url(&self) -> Option<&str> {
        self.overrides.get()?.base_url.as_deref()
    }

    /// Who the client is.
    pub fn principal(&self) -> &str {
        &self.principal
    }

    /// The tenant; empty for the default one.
    pub fn tenant(&self) -> &str {
        &self.tenant
    }

    /// Whether the client has this role.
    pub fn has_role(&self, role: &str) -> bool {
        self.roles.iter().any(|own| own == role)
    }
}

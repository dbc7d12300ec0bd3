use crate::resource::ScimResource;

/// An authenticated client.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Identity {
    principal: String,
    roles: Vec<String>,
    tenant: String,
    /// The type's name and the id of the resource that `/Me` stands for.
    pub(crate) own_resource: Option<(&'static str, String)>,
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

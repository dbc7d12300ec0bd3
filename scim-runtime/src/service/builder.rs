use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::auth::AnyAuthenticator;
use super::discovery::Discovery;
use super::endpoint::Mount;
use super::{Capabilities, Endpoint, Handler, Provider, Service};
use crate::resource::ScimResource;
use crate::rules::Rules;

type Mounter = Box<dyn FnOnce(&Rules) -> Mount + Send>;

/// Configures a [`Service`]. The order of the calls is free.
#[must_use]
pub struct ServiceBuilder {
    authenticator: Box<dyn AnyAuthenticator>,
    rules: Rules,
    capabilities: Capabilities,
    base_url: Option<String>,
    endpoints: Vec<Mounter>,
}

/// A mistake in a service's configuration.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BuildError(String);

impl ServiceBuilder {
    pub(super) fn new(authenticator: Box<dyn AnyAuthenticator>) -> Self {
        Self {
            authenticator,
            rules: Rules::default(),
            capabilities: Capabilities::default(),
            base_url: None,
            endpoints: Vec::new(),
        }
    }

    /// Sets the rules and their limits.
    pub fn rules(mut self, rules: Rules) -> Self {
        self.rules = rules;
        self
    }

    /// Sets what the service supports.
    pub fn capabilities(mut self, capabilities: Capabilities) -> Self {
        self.capabilities = capabilities;
        self
    }

    /// Sets the public URL that `meta.location` starts with, such as `https://example.com/scim/v2`.
    /// Without it the request's `Host` and plain `http` are used, which is wrong behind a proxy.
    pub fn base_url(mut self, url: impl Into<String>) -> Self {
        self.base_url = Some(url.into().trim_end_matches('/').to_owned());
        self
    }

    /// Serves `R` through `handler`.
    pub fn resource<R: ScimResource>(self, handler: impl Handler<R>) -> Self {
        self.endpoint(Endpoint::new(handler))
    }

    /// Serves a resource type with validators, features or further unique attributes.
    pub fn endpoint<R: ScimResource>(mut self, endpoint: Endpoint<R>) -> Self {
        self.endpoints.push(Box::new(|rules| endpoint.mount(rules)));
        self
    }

    /// Checks the configuration and builds the service.
    pub fn build(self) -> Result<Service, BuildError> {
        let Self { authenticator, rules, capabilities, base_url, endpoints } = self;
        let mounts: Vec<Mount> = endpoints.into_iter().map(|mount| mount(&rules)).collect();
        base_url.as_deref().map_or(Ok(()), check_base_url)?;
        check_names(&mounts)?;
        check_schemas(&mounts, &rules)?;
        mounts.iter().try_for_each(|mount| check_attributes(mount, &mounts))?;
        mounts.iter().for_each(|mount| mount.backend.register(&mount.registration));
        let discovery = Discovery::new(&rules);
        Ok(Service(Arc::new(Provider {
            authenticator,
            rules,
            capabilities,
            base_url,
            mounts,
            discovery,
        })))
    }
}

fn check_base_url(url: &str) -> Result<(), BuildError> {
    if url.split('/').nth(2).is_some_and(|authority| authority.contains('@')) {
        return Err(BuildError(
            "the base URL goes into replies and must hold no credentials".into(),
        ));
    }
    match url.parse::<http::Uri>() {
        Ok(uri)
            if matches!(uri.scheme_str(), Some("http" | "https")) && !url.contains(['?', '#']) =>
        {
            Ok(())
        }
        _ => Err(BuildError(format!("the base URL {url:?} is not of the form https://host/path"))),
    }
}

fn check_names(mounts: &[Mount]) -> Result<(), BuildError> {
    let mut taken: Vec<_> = Discovery::TYPES
        .into_iter()
        .chain([("Bulk", "/Bulk"), ("Me", "/Me"), ("search", "/.search")])
        .collect();
    for descriptor in mounts.iter().map(|mount| mount.descriptor) {
        let (name, endpoint) = (descriptor.name(), descriptor.endpoint());
        if let Some((other, _)) =
            taken.iter().find(|(_, other)| other.eq_ignore_ascii_case(endpoint))
        {
            return Err(BuildError(format!(
                "{other} and {name} both have the endpoint {endpoint}"
            )));
        }
        if taken.iter().any(|(other, _)| other.eq_ignore_ascii_case(name)) {
            return Err(BuildError(format!("the name {name} of the type at {endpoint} is taken")));
        }
        if endpoint.rfind('/') != Some(0) {
            return Err(BuildError(format!(
                "the endpoint {endpoint} of {name} must be one path segment"
            )));
        }
        taken.push((name, endpoint));
    }
    Ok(())
}

/// Types may share a schema, but `/Schemas` has room for one definition of it.
fn check_schemas(mounts: &[Mount], rules: &Rules) -> Result<(), BuildError> {
    let mut definitions = HashMap::new();
    for document in mounts.iter().flat_map(|mount| mount.descriptor.documents(rules)) {
        let attributes = serde_json::to_value(&document).unwrap_or_default()["attributes"].take();
        if *definitions.entry(document.id()).or_insert_with(|| attributes.clone()) != attributes {
            return Err(BuildError(format!(
                "two types define the schema {} differently",
                document.id()
            )));
        }
    }
    Ok(())
}

fn check_attributes(mount: &Mount, mounts: &[Mount]) -> Result<(), BuildError> {
    let name = mount.descriptor.name();
    for path in mount.descriptor.paths() {
        if let Some(target) = path
            .leaf()
            .resource_ref
            .filter(|target| !mounts.iter().any(|m| m.descriptor.name() == *target))
        {
            return Err(BuildError(format!(
                "the attribute {path} of {name} refers to the resource type {target}, which is not registered"
            )));
        }
    }
    match mount
        .registration
        .unique()
        .iter()
        .find(|path| path.leaf().is_complex() || path.leaf().password)
    {
        Some(path) => Err(BuildError(format!(
            "the attribute {path} of {name} cannot be unique: it is complex or a password"
        ))),
        None => Ok(()),
    }
}

impl fmt::Debug for ServiceBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServiceBuilder").field("rules", &self.rules).finish_non_exhaustive()
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BuildError {}

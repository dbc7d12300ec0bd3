//! An authenticated request, and its way to a handler.

use std::sync::Arc;

use super::call::{Call, Found};
use super::mount::Mount;
use super::precondition::Precondition;
use super::provider::Provider;
use super::target::Target;
use crate::address::Address;
use crate::codec::Body;
use crate::error::{Error, Result};
use crate::projection::Requested;
use crate::service::config::{Action, Settings};
use crate::service::handler::Caller;

pub(crate) struct Session<'a> {
    pub provider: &'a Provider,
    pub caller: Arc<Caller>,
    pub method: http::Method,
    pub uri: http::Uri,
    pub base_url: String,
}

impl<'a> Session<'a> {
    pub fn mount_at(&self, address: &Address<'_>) -> Option<&Mount> {
        self.provider.mounts.iter().find(|mount| address.is_at(mount.descriptor.endpoint()))
    }

    /// The only way to a handler, so nothing gets round a role or a disabled action.
    pub fn call(
        &'a self,
        mount: &'a Mount,
        settings: Arc<Settings>,
        action: Action,
        requested: &'a Requested,
    ) -> Result<Call<'a>> {
        let has_role = |role: &str| self.caller.identity.has_role(role);
        settings.features.admit(action, has_role, mount.descriptor.name())?;
        Ok(Call {
            caller: &self.caller,
            base_url: &self.base_url,
            endpoints: &self.provider.endpoints,
            descriptor: mount.descriptor,
            has_validators: mount.has_validators,
            settings,
            requested,
            needs_resource: !requested.attributes.is_empty(),
            precondition: Precondition::default(),
            bulk_ids: None,
            version: (action == Action::Update).then(Arc::default),
        })
    }

    /// Runs one operation, alone or in a bulk request. `None` if it gives no resource.
    pub async fn perform(
        &self,
        call: &Call<'_>,
        target: &Target<'_>,
        body: Body<'_>,
    ) -> Result<Option<Found>> {
        let (backend, id) = (&target.mount.backend, target.id);
        match target.action {
            Action::Create => backend.create(call, body).await.map(Some),
            Action::Get => backend.get(call, id).await.map(Some),
            Action::Update if !target.is_patch => backend.replace(call, id, body).await.map(Some),
            Action::Update if self.provider.capabilities.patch => {
                backend.patch(call, id, body).await
            }
            Action::Update => Err(Error::not_implemented("PATCH is not supported")),
            Action::Delete => backend.delete(call, id).await.map(|()| None),
            Action::List => Err(Error::value("the path must name one resource")),
        }
    }
}

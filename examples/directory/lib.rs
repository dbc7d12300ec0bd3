//! A small, real SCIM server: users, groups, devices and a settings singleton.

mod device;
mod settings;

use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::{Action, Authenticator, Capabilities, ReturnResources, ServiceBuilder};

pub use device::{Device, DevicePatch, DevicePath, Interface, Kind, Site, Warranty};
pub use settings::Settings;

/// A store for every type that the directory serves.
pub trait Store:
    Handler<User> + Handler<Group> + Handler<Device> + Handler<Settings> + Clone
{
}

impl<S: Handler<User> + Handler<Group> + Handler<Device> + Handler<Settings> + Clone> Store for S {}

/// Users and groups, and nothing beyond the RFCs.
pub fn standard(authenticator: impl Authenticator, store: &impl Store) -> ServiceBuilder {
    Service::builder(authenticator)
        .resource::<User>(store.clone())
        // Entra ID finds a group by its name, so no two may share one.
        .endpoint(Endpoint::<Group>::new(store.clone()).unique(Group::DISPLAY_NAME))
}

/// [`standard`], with the custom types and the bulk extras.
pub fn full(authenticator: impl Authenticator, store: &impl Store) -> ServiceBuilder {
    let always_there = Features::default().disable(Action::Create).disable(Action::Delete);
    standard(authenticator, store)
        .capabilities(
            Capabilities::default()
                .with_bulk_get(true)
                .with_return_resources(ReturnResources::OnRequest),
        )
        .endpoint(Endpoint::<Device>::new(store.clone()).validator(device::Recalls))
        .endpoint(
            Endpoint::<Settings>::new(store.clone())
                .features(always_there.with_return_on_bulk(false)),
        )
}

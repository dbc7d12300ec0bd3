//! One request, and one operation within it.

use std::sync::Arc;

use http::header::HOST;
use http::request::Parts;
use http::uri::Authority;
use http::{Method, Uri};

use super::context::Caller;
use super::endpoint::{Mount, Settings};
use super::precondition::{Precondition, weak_tag};
use super::{Action, Context, Identity, Provider};
use crate::address::location;
use crate::codec::{BulkIds, Reading};
use crate::error::Result;
use crate::projection::{Requested, Selection};
use crate::rules::Rules;
use crate::schema::AttributePath;
use crate::value::Fields;

/// The part of the path that a router took off before it passed the request on.
#[derive(Clone)]
pub(super) struct Prefix(pub String);

/// An authenticated request.
pub(super) struct Session<'a> {
    pub provider: &'a Provider,
    pub caller: Arc<Caller>,
    pub method: Method,
    pub uri: Uri,
    pub base_url: String,
}

impl<'a> Session<'a> {
    pub fn new(provider: &'a Provider, head: Parts, identity: Identity) -> Self {
        let base_url = provider.base_url.clone().unwrap_or_else(|| inferred_base_url(&head));
        let Parts { method, uri, headers, extensions, .. } = head;
        Self {
            provider,
            caller: Arc::new(Caller { identity, headers, extensions }),
            method,
            uri,
            base_url,
        }
    }

    /// The only way to a handler, so nothing gets round a role or a disabled action.
    pub fn call(
        &'a self,
        mount: &'a Mount,
        settings: Arc<Settings>,
        action: Action,
        requested: &'a Requested,
    ) -> Result<Call<'a>> {
        settings.features.admit(action, &self.caller.identity, mount.descriptor.name())?;
        Ok(Call {
            session: self,
            mount,
            settings,
            requested,
            needs_resource: !requested.attributes.is_empty(),
            precondition: Precondition::default(),
            bulk_ids: None,
        })
    }
}

fn inferred_base_url(head: &Parts) -> String {
    let prefix = head.extensions.get::<Prefix>().map_or("", |prefix| &prefix.0);
    let host = head
        .uri
        .authority()
        .cloned()
        .or_else(|| Authority::try_from(head.headers.get(HOST)?.as_bytes()).ok());
    match host.filter(|host| !host.as_str().contains('@')) {
        Some(host) => format!(
            "{}://{host}{prefix}",
            if head.uri.scheme_str() == Some("https") { "https" } else { "http" }
        ),
        None => prefix.to_owned(),
    }
}

/// An operation that the client is allowed to make on a resource type.
pub(super) struct Call<'a> {
    session: &'a Session<'a>,
    pub mount: &'a Mount,
    pub settings: Arc<Settings>,
    pub requested: &'a Requested,
    /// Whether to read the resource after a patch visitor that ends without it.
    pub needs_resource: bool,
    pub precondition: Precondition,
    pub bulk_ids: Option<&'a BulkIds<'a>>,
}

/// A resource that is ready for a reply.
pub(super) struct Found {
    pub resource: Box<dyn Fields>,
    pub selection: Arc<Selection>,
    pub id: String,
    pub location: String,
    pub version: Option<String>,
}

impl Found {
    pub fn to_json(&self) -> Vec<u8> {
        self.selection.to_json(&*self.resource)
    }
}

impl Call<'_> {
    pub fn rules(&self) -> &Rules {
        &self.settings.rules
    }

    pub fn reading(&self) -> Reading<'_> {
        Reading { rules: self.rules(), bulk_ids: self.bulk_ids }
    }

    /// `sent` tells whether the request sent a value for an attribute.
    pub fn selection(&self, sent: &dyn Fn(&AttributePath) -> bool) -> Arc<Selection> {
        Arc::new(Selection::new(self.mount.descriptor, self.requested, self.rules(), sent))
    }

    /// A context that needs the whole resource, or only what `reply` holds.
    pub fn context(&self, reply: Option<&Arc<Selection>>) -> Context {
        Context {
            request: Arc::clone(&self.session.caller),
            needed: reply.map(|reply| (self.mount.descriptor, Arc::clone(reply))),
            singleton: self.settings.features.is_singleton(),
            validates: self.mount.has_validators || self.mount.descriptor.has_hooks,
        }
    }

    pub fn location(&self, id: &str) -> String {
        let descriptor = self.mount.descriptor;
        let implied = self.settings.features.is_singleton() && id == descriptor.name();
        location(&self.session.base_url, descriptor.endpoint(), Some(id).filter(|_| !implied))
    }

    /// Completes what a handler returned. `id` stands in if the handler left that out.
    pub fn found(
        &self,
        mut resource: Box<dyn Fields>,
        id: &str,
        selection: Arc<Selection>,
    ) -> Found {
        let descriptor = self.mount.descriptor;
        let id = descriptor.id_of(&*resource).unwrap_or(id).to_owned();
        let location = self.location(&id);
        let version = descriptor.version_of(&*resource).map(weak_tag);
        descriptor.set_id(&mut *resource, &id);
        descriptor.edit_meta(&mut *resource, |meta| {
            meta.resource_type = Some(descriptor.name().to_owned());
            meta.location = Some(location.clone());
            meta.version.clone_from(&version);
        });
        Found { resource, selection, id, location, version }
    }
}

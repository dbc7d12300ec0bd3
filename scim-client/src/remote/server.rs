//! A server, and what has been learnt about it.

use std::sync::atomic::{AtomicBool, Ordering};

use http::Method;
use scim_runtime::message::{RawResource, ServiceProviderConfig};
use scim_runtime::schema::Descriptor;
use serde_json::{Value, json};
use tokio::sync::OnceCell;

use crate::connection::{Call, Connection, Reply};
use crate::error::{Error, ErrorKind, Result};
use crate::profile::Profile;

pub(crate) struct Remote {
    pub connection: Connection,
    pub profile: Profile,
    pub discovers: bool,
    config: OnceCell<ServiceProviderConfig>,
    pub(super) resource_types: OnceCell<Vec<RawResource>>,
    pub(super) obeys_filters: OnceCell<bool>,
    pub(super) found_hidden_members: AtomicBool,
}

impl Remote {
    pub fn new(connection: Connection, profile: Profile, discovers: bool) -> Self {
        let (config, resource_types, obeys_filters, found_hidden_members) = Default::default();
        Self {
            connection,
            profile,
            discovers,
            config,
            resource_types,
            obeys_filters,
            found_hidden_members,
        }
    }

    /// What the profile says, and otherwise what the server does.
    pub async fn config(&self) -> Result<&ServiceProviderConfig> {
        let discover = async { Ok(self.profile.config.clone().or(self.announced().await?)) };
        self.config.get_or_try_init(|| discover).await
    }

    async fn announced(&self) -> Result<ServiceProviderConfig> {
        if self.discovers {
            // The second is SCIM 1.1's name, which Slack and Salesforce have kept.
            for path in ["/ServiceProviderConfig", "/ServiceProviderConfigs"] {
                let reply = self.connection.send(&Call::new(Method::GET, path)).await;
                let config = reply.and_then(|reply| reply.read(ServiceProviderConfig::from_json));
                if let Some(config) = optional(config)? {
                    return Ok(config);
                }
            }
        }
        Ok(ServiceProviderConfig::default())
    }

    pub fn hides_members(&self) -> bool {
        self.profile.hidden_members || self.found_hidden_members.load(Ordering::Relaxed)
    }

    /// The resource in a reply, with the `ETag` as its version if it has none of its own.
    pub(super) async fn resource_in(
        &self,
        reply: &Reply,
        descriptor: &'static Descriptor,
    ) -> Result<RawResource> {
        let resource = reply.read(RawResource::from_json)?.normalized(descriptor);
        if resource.id().is_none() && !descriptor.is_singleton() {
            return Err(reply.unreadable("expected a resource with an id"));
        }
        // A web framework may add a tag of its own, which means nothing to a write.
        let has_tags = self.config().await?.etag() != Some(false);
        let Some(tag) = reply.header("etag").filter(|_| has_tags && resource.version().is_none())
        else {
            return Ok(resource);
        };
        let mut members = resource.into_object();
        match members.entry("meta").or_insert(Value::Null) {
            Value::Object(meta) => drop(meta.insert("version".into(), tag.into())),
            meta => *meta = json!({ "version": tag }),
        }
        Ok(members.into())
    }
}

/// `None` for a document that the server does not give. A server that is down has not said so yet.
pub(super) fn optional<T>(document: Result<T, Error>) -> Result<Option<T>> {
    use ErrorKind::{Incomplete, Refused, TooLarge, Unreadable};
    match document {
        Err(error) if matches!(error.kind(), Refused | Unreadable | Incomplete | TooLarge) => {
            Ok(None)
        }
        document => document.map(Some),
    }
}

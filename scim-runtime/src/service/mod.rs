//! The service provider: `http::Request` in, `http::Response` out, with no runtime of its own.

mod auth;
#[cfg(feature = "axum")]
mod axum;
mod backend;
mod builder;
mod bulk;
mod bulk_budget;
mod bulk_get;
mod call;
mod capabilities;
mod context;
mod discovery;
mod endpoint;
mod features;
mod features_document;
mod handler;
mod locks;
mod patching;
mod precondition;
mod reply;
mod route;
mod search;
mod source;
#[cfg(feature = "tower")]
mod tower;
mod unwind;
mod visitor;

use std::fmt;
use std::sync::Arc;

use http::request::Parts;
use http::{Request, Response};
use serde::Serialize;
use tracing::Instrument;

pub use auth::{AuthenticationScheme, Authenticator, BearerToken, Identity, Open};
pub use builder::{BuildError, ServiceBuilder};
pub use capabilities::{Capabilities, ReturnResources};
pub use context::Context;
pub use endpoint::{Endpoint, Registration};
pub use features::{Action, Features};
pub use handler::{Handler, Proposal, Validator};
pub use visitor::{OperationVisitor, PatchTransaction, Visitor};

use self::call::Session;
use self::discovery::Discovery;
use self::endpoint::Mount;
use crate::codec::{Decoder, Purpose, Reading};
use crate::error::{Error, Quoted, Result};
use crate::json::Json;
use crate::resource::ScimResource;
use crate::rules::Rules;
use crate::schema::PathOf;
use crate::validate::check_given;

/// A SCIM service provider. Clones are cheap and share everything.
#[derive(Clone)]
pub struct Service(Arc<Provider>);

struct Provider {
    authenticator: Box<dyn auth::AnyAuthenticator>,
    rules: Rules,
    capabilities: Capabilities,
    /// Without a trailing slash.
    base_url: Option<String>,
    mounts: Vec<Mount>,
    discovery: Discovery,
}

impl Service {
    /// Starts a service. To let everyone in, pass [`Open`].
    pub fn builder(authenticator: impl Authenticator) -> ServiceBuilder {
        ServiceBuilder::new(Box::new(authenticator))
    }

    /// Answers one request. Its path is relative to the base URL, or starts with that URL's path.
    /// Every failure, a handler's panic included, becomes a SCIM error reply.
    pub async fn handle<B: AsRef<[u8]> + Send>(&self, request: Request<B>) -> Response<String> {
        let (head, body) = request.into_parts();
        self.respond(head, async move { Ok(body) }).await
    }

    /// `body` is awaited only once the client has been authenticated.
    async fn respond<B: AsRef<[u8]> + Send>(
        &self,
        head: Parts,
        body: impl Future<Output = Result<B>> + Send,
    ) -> Response<String> {
        use tracing::field::Empty;
        // Not the query string, whose filter may hold personal data.
        let span = tracing::info_span!("scim", method = %head.method, path = %Quoted(head.uri.path()), status = Empty);
        let answer = async {
            let identity = self.0.authenticator.authenticate(&head).await?;
            let body = body.await?;
            let body = body.as_ref();
            Session::new(&self.0, head, identity).route(body).await
        };
        let outcome = unwind::contain(answer).instrument(span.clone()).await;
        let response = outcome.unwrap_or_else(|error| reply::error(&error, &self.0.rules));
        span.record("status", response.status().as_u16());
        span.in_scope(|| tracing::debug!("answered"));
        response
    }

    /// The features of the resource type with this name. The discovery endpoints are named
    /// `Schema`, `ResourceType` and `ServiceProviderConfig`.
    pub fn features(&self, resource_type: &str) -> Option<Features> {
        Some(self.0.live(resource_type)?.get().features.clone())
    }

    /// Changes a type's features, atomically. Operations in flight finish under the old ones.
    /// `update` runs under a lock, so it must not call the service.
    pub fn update_features(
        &self,
        resource_type: &str,
        update: impl FnOnce(Features) -> Features,
    ) -> Result<()> {
        let live = self.0.live(resource_type).ok_or_else(|| unregistered(resource_type))?;
        live.update(|settings| {
            settings.features = update(settings.features.clone()).inheriting(&settings.features)
        });
        Ok(())
    }

    /// Changes an attribute's default, or takes it away if `value` is `None`.
    /// Fails if the value does not fit the attribute.
    ///
    /// Name the registered type: `service.set_default::<User>(User::LOCALE, "en-GB")`.
    pub fn set_default<R: ScimResource>(
        &self,
        attribute: impl PathOf<R>,
        value: impl Serialize,
    ) -> Result<()> {
        let mount =
            self.0.mounts.iter().find(|mount| std::ptr::eq(mount.descriptor, R::describe()));
        let mount = mount.ok_or_else(|| unregistered(R::NAME))?;
        let name = attribute.attribute_path().to_string();
        let attribute = mount
            .descriptor
            .path(&name)
            .ok_or_else(|| Error::value(format!("unknown attribute {name}")))?
            .leaf();
        if attribute.is_complex() {
            return Err(Error::value(format!(
                "{name} is complex; give its sub-attributes defaults"
            )));
        }
        if name == "id" || name.starts_with("meta.") {
            return Err(Error::value(format!("{name} is set by the service and has no default")));
        }
        let rules = Rules::rfc();
        let json =
            Json::read(serde_json::to_value(value).map_err(Error::internal)?, rules.limits())?;
        let mut violations = rules.no_violations();
        let value = Decoder::new(Reading::new(&rules), Purpose::Fragment, &mut violations)
            .attribute(&json, attribute)?;
        check_given(&value, attribute, &mut violations);
        crate::validate::check_size(value.items().len(), attribute, &mut violations);
        violations.into_result()?;
        mount.live.update(|settings| settings.rules.set_default(attribute, value));
        Ok(())
    }
}

impl Provider {
    fn live(&self, resource_type: &str) -> Option<&endpoint::Live> {
        self.mount_named(resource_type)
            .map(|mount| &mount.live)
            .or_else(|| self.discovery.live(resource_type))
    }

    fn mount_named(&self, name: &str) -> Option<&Mount> {
        self.mounts.iter().find(|mount| mount.descriptor.name().eq_ignore_ascii_case(name))
    }
}

fn unregistered(name: &str) -> Error {
    Error::new(
        http::StatusCode::NOT_FOUND,
        format!("no resource type {} is registered", Quoted(name)),
    )
}

impl fmt::Debug for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let types: Vec<_> = self.0.mounts.iter().map(|mount| mount.descriptor.name()).collect();
        f.debug_struct("Service").field("types", &types).finish_non_exhaustive()
    }
}

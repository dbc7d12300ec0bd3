//! Who is asking.

use std::fmt;

use http::header::AUTHORIZATION;
use http::request::Parts;
use subtle::ConstantTimeEq;

use super::identity::Identity;
use crate::error::{Error, Result};
use crate::patch::BoxFuture;

/// Decides who sent a request, before its body is read.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot authenticate requests",
    label = "pass `BearerToken::new(token)`, `Open`, or a type that implements `Authenticator`"
)]
pub trait Authenticator: Send + Sync + 'static {
    /// The client's identity, or [`Error::unauthorized`].
    fn authenticate(&self, request: &Parts) -> impl Future<Output = Result<Identity>> + Send;

    /// What `/ServiceProviderConfig` announces; bearer tokens unless overridden.
    fn schemes(&self) -> Vec<AuthenticationScheme> {
        vec![AuthenticationScheme::new(
            "oauthbearertoken",
            "Bearer token",
            "A token in the Authorization header (RFC 6750).",
        )]
    }
}

pub(crate) trait AnyAuthenticator: Send + Sync {
    fn authenticate<'a>(&'a self, request: &'a Parts) -> BoxFuture<'a, Result<Identity>>;
    fn schemes(&self) -> Vec<AuthenticationScheme>;
}

impl<A: Authenticator> AnyAuthenticator for A {
    fn authenticate<'a>(&'a self, request: &'a Parts) -> BoxFuture<'a, Result<Identity>> {
        Box::pin(Authenticator::authenticate(self, request))
    }

    fn schemes(&self) -> Vec<AuthenticationScheme> {
        Authenticator::schemes(self)
    }
}

/// An entry of `authenticationSchemes` (RFC 7643 section 5).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AuthenticationScheme {
    pub(crate) kind: String,
    pub(crate) name: String,
    pub(crate) description: String,
}

impl AuthenticationScheme {
    /// `kind` is the scheme's `type`, such as `oauth2` or `httpbasic`.
    pub fn new(
        kind: impl Into<String>,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> Self {
        Self { kind: kind.into(), name: name.into(), description: description.into() }
    }
}

/// Lets everyone in, as the principal `anonymous`. For a service behind other authentication.
#[derive(Debug, Clone, Copy, Default)]
pub struct Open;

impl Authenticator for Open {
    async fn authenticate(&self, _: &Parts) -> Result<Identity> {
        Ok(Identity::new("anonymous"))
    }

    fn schemes(&self) -> Vec<AuthenticationScheme> {
        Vec::new()
    }
}

/// Accepts fixed bearer tokens, compared in constant time. An empty token admits nobody.
#[derive(Clone, Default)]
pub struct BearerToken(Vec<(String, Identity)>);

impl BearerToken {
    /// Accepts one token, for the principal `client`.
    pub fn new(token: impl Into<String>) -> Self {
        Self::default().with_token(token, Identity::new("client"))
    }

    /// Accepts another token, for this identity.
    #[must_use]
    pub fn with_token(mut self, token: impl Into<String>, identity: Identity) -> Self {
        self.0.push((token.into(), identity));
        self
    }

    /// The token in a request's `Authorization` header, for an authenticator of your own.
    pub fn presented(request: &Parts) -> Option<&str> {
        let (scheme, token) = request.headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
        Some(token.trim())
            .filter(|token| scheme.eq_ignore_ascii_case("bearer") && !token.is_empty())
    }
}

impl Authenticator for BearerToken {
    async fn authenticate(&self, request: &Parts) -> Result<Identity> {
        let presented = Self::presented(request)
            .ok_or_else(|| Error::unauthorized("expected a bearer token"))?;
        // Every token is compared, so the time does not tell which one matched.
        let matching =
            self.0.iter().filter(|(token, _)| token.as_bytes().ct_eq(presented.as_bytes()).into());
        let identity = matching.fold(None, |first, (_, identity)| first.or(Some(identity)));
        identity.cloned().ok_or_else(|| Error::unauthorized("the bearer token is not valid"))
    }
}

impl fmt::Debug for BearerToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("BearerToken(<redacted>)")
    }
}

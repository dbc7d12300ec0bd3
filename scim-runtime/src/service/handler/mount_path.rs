use http::request::Parts;

/// The part of a request's path above the SCIM endpoints, such as `/scim/acme/v2`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct MountPath {
    pub(crate) path: String,
    pub(crate) tenant: Option<String>,
}

impl MountPath {
    /// That of a request which the service passes to its [`Authenticator`](super::Authenticator).
    /// It is what routers took off the path, and the path of the base URL.
    pub fn of(request: &Parts) -> &Self {
        static NONE: MountPath = MountPath { path: String::new(), tenant: None };
        request.extensions.get().unwrap_or(&NONE)
    }

    /// The path as it was sent, without a trailing slash.
    pub fn as_str(&self) -> &str {
        &self.path
    }

    /// What stands for `{tenant}` in the base URL or in the router's prefix, percent-decoded.
    /// The client chose it, so compare it with whom the credentials belong to.
    pub fn tenant(&self) -> Option<&str> {
        self.tenant.as_deref()
    }
}

//! Why a call failed, and what it left behind.

mod kind;
mod partial;

use std::fmt::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use http::StatusCode;
use scim_runtime::{ScimType, Violation};

pub use kind::ErrorKind;
pub use partial::Partial;

/// A result whose error is the client's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a call failed. It prints the request, the status and what the server said.
#[derive(Clone)]
pub struct Error(Box<Inner>);

#[derive(Clone)]
struct Inner {
    kind: ErrorKind,
    detail: String,
    /// Such as `POST /Users`.
    request: Option<String>,
    status: Option<StatusCode>,
    refusal: Option<scim_runtime::Error>,
    body: Arc<[u8]>,
    retry_after: Option<Duration>,
    in_doubt: bool,
    partial: Option<Partial>,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

impl Error {
    /// What sort of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The HTTP status, if there was a reply.
    pub fn status(&self) -> Option<StatusCode> {
        self.0.status
    }

    /// The `scimType`, if the reply has one that the RFCs define.
    pub fn scim_type(&self) -> Option<ScimType> {
        self.0.refusal.as_ref()?.scim_type()
    }

    /// What the server said, or else what went wrong.
    pub fn detail(&self) -> &str {
        &self.0.detail
    }

    /// The reply's `errors.errorMessages` and `errors.fieldErrors`.
    pub fn violations(&self) -> &[Violation] {
        self.0.refusal.as_ref().map_or(&[], scim_runtime::Error::violations)
    }

    /// The reply's body as it came; empty if there was none.
    pub fn body(&self) -> &[u8] {
        &self.0.body
    }

    /// How long the server asked the client to wait.
    pub fn retry_after(&self) -> Option<Duration> {
        self.0.retry_after
    }

    /// Whether the write that failed may have been carried out all the same.
    pub fn may_have_applied(&self) -> bool {
        self.0.in_doubt
    }

    /// What was applied before the failure, if the change took several requests.
    pub fn partial(&self) -> Option<&Partial> {
        self.0.partial.as_ref()
    }

    pub(crate) fn new(kind: ErrorKind, detail: impl fmt::Display) -> Self {
        Self(Box::new(Inner {
            kind,
            detail: detail.to_string(),
            request: None,
            status: None,
            refusal: None,
            body: Arc::default(),
            retry_after: None,
            in_doubt: false,
            partial: None,
            cause: None,
        }))
    }

    pub(crate) fn invalid(detail: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, detail)
    }

    /// The detail is the innermost cause, which is the one that says "connection refused".
    pub(crate) fn caused(kind: ErrorKind, cause: Cause) -> Self {
        let outermost: &dyn std::error::Error = &*cause;
        let innermost = std::iter::successors(Some(outermost), |error| error.source()).last();
        let mut error = Self::new(kind, innermost.unwrap_or(outermost));
        error.0.cause = Some(cause.into());
        error
    }

    pub(crate) fn refused(refusal: scim_runtime::Error, body: &[u8]) -> Self {
        let mut error =
            Self::new(ErrorKind::Refused, refusal.detail()).with_reply(refusal.status(), body);
        error.0.refusal = Some(refusal);
        error
    }

    pub(crate) fn with_reply(mut self, status: StatusCode, body: &[u8]) -> Self {
        (self.0.status, self.0.body) = (Some(status), body.into());
        self
    }

    pub(crate) fn with_request(mut self, request: &str) -> Self {
        self.0.request = Some(request.to_owned());
        self
    }

    pub(crate) fn with_detail(mut self, rewrite: impl FnOnce(&str) -> String) -> Self {
        self.0.detail = rewrite(&self.0.detail);
        self
    }

    pub(crate) fn with_partial(mut self, partial: Partial) -> Self {
        self.0.partial = Some(partial);
        self
    }

    pub(crate) fn busy(mut self, retry_after: Option<Duration>) -> Self {
        (self.0.kind, self.0.retry_after) = (ErrorKind::Busy, retry_after);
        self
    }

    pub(crate) fn in_doubt_if(mut self, in_doubt: bool) -> Self {
        self.0.in_doubt |= in_doubt;
        self
    }

    pub(crate) fn has_status(&self, codes: &[u16]) -> bool {
        self.status().is_some_and(|status| codes.contains(&status.as_u16()))
    }

    /// Whether other requests are likely to fail in the same way.
    pub(crate) fn is_outage(&self) -> bool {
        use ErrorKind::{Busy, NoReply, Token, Unreachable};
        matches!(self.kind(), Busy | NoReply | Token | Unreachable) || self.has_status(&[401])
    }
}

/// A server's text is cut short and loses its control characters, so it is safe on a terminal.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_CHARACTERS: usize = 600;
        if let Some(request) = &self.0.request {
            write!(f, "{request}: ")?;
        }
        match (self.status(), self.scim_type()) {
            (Some(status), Some(scim_type)) => write!(f, "{} {scim_type}: ", status.as_u16())?,
            (Some(status), None) => write!(f, "{}: ", status.as_u16())?,
            (None, _) => {}
        }
        for character in self.detail().chars().take(SHOWN_CHARACTERS) {
            f.write_char(if character.is_control() { ' ' } else { character })?;
        }
        if let Some(Partial { added, removed, .. }) = self.partial() {
            write!(f, " (after adding {} members and removing {})", added.len(), removed.len())?;
        }
        if self.may_have_applied() { f.write_str(" (it may have been applied)") } else { Ok(()) }
    }
}

/// Leaves out the body, in which a server may have repeated the request.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({self})", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}

//! The traits that connect a resource type to an application.

use super::{Context, Registration, Visitor};
use crate::error::{Error, Result};
use crate::patch::{BoxFuture, Patch};
use crate::query::{Page, Query};
use crate::resource::ScimResource;
use crate::validate::Report;

/// Stores the resources of one type. Implement the methods with `async fn`; what is left out
/// answers 501.
///
/// The handler assigns `id` and `meta.version`, and enforces uniqueness. The service fills in
/// `meta.created` and `meta.last_modified` for the handler to store, and adds the rest of `meta` to
/// each reply. A singleton's id is the name of its type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not store `{R}` resources",
    label = "this takes a store, or a type that implements `Handler<{R}>`",
    note = "to share a handler, pass clones of it: keep the `Arc` inside your type, not around it"
)]
#[allow(unused_variables, reason = "the names document the parameters")]
pub trait Handler<R: ScimResource>: Send + Sync + 'static {
    /// Called once, when the service is built.
    fn register(&self, registration: &Registration) {}

    /// Stores a new, valid resource and returns it with its id.
    fn create(&self, context: &Context, resource: R) -> impl Future<Output = Result<R>> + Send {
        async { Err(unsupported::<R>("created")) }
    }

    /// The resource with this id, if there is one.
    fn get(&self, context: &Context, id: &str) -> impl Future<Output = Result<Option<R>>> + Send {
        async { Err(unsupported::<R>("read")) }
    }

    /// The page that `query` asks for. [`Query::apply`] makes it from resources in memory.
    fn list(
        &self,
        context: &Context,
        query: &Query<R>,
    ) -> impl Future<Output = Result<Page<R>>> + Send {
        async { Err(unsupported::<R>("listed")) }
    }

    /// Stores the result of a PUT or PATCH and returns it with its new version.
    ///
    /// `version` is the one that [`get`](Self::get) returned. If the stored one differs, answer
    /// [`Error::version_conflict`], in one atomic step with the write, and the service starts over.
    fn replace(
        &self,
        context: &Context,
        id: &str,
        resource: R,
        version: Option<&str>,
    ) -> impl Future<Output = Result<R>> + Send {
        async { Err(unsupported::<R>("changed")) }
    }

    /// Deletes the resource, or answers [`Error::not_found`]. A `version` is checked as in
    /// [`replace`](Self::replace); there is one only if the client made the request conditional.
    fn delete(
        &self,
        context: &Context,
        id: &str,
        version: Option<&str>,
    ) -> impl Future<Output = Result<()>> + Send {
        async { Err(unsupported::<R>("deleted")) }
    }

    /// A visitor for one PATCH, instead of get, apply and replace.
    /// If there is no such resource, answer [`Error::not_found`].
    fn patch_visitor(
        &self,
        context: &Context,
        id: &str,
        patch: &Patch<R>,
    ) -> impl Future<Output = Result<Option<Visitor<R>>>> + Send {
        async { Ok(None) }
    }
}

fn unsupported<R: ScimResource>(participle: &str) -> Error {
    Error::not_implemented(format!("{} resources cannot be {participle}", R::NAME))
}

/// Checks a POST, a PUT or the result of a PATCH, after the schema checks and the hooks.
pub trait Validator<R: ScimResource>: Send + Sync + 'static {
    /// Adds what is wrong to `report`. An `Err` is for a check that could not be made.
    /// After a version conflict it runs again, on the fresh resource.
    fn validate(
        &self,
        context: &Context,
        proposal: Proposal<'_, R>,
        report: &mut Report<'_, R>,
    ) -> impl Future<Output = Result<()>> + Send;
}

/// What a request would do to a resource.
#[derive(Debug)]
pub struct Proposal<'a, R> {
    pub(super) before: Option<&'a R>,
    pub(super) after: Option<&'a R>,
}

impl<'a, R> Proposal<'a, R> {
    /// The stored resource; `None` for a POST.
    pub fn before(&self) -> Option<&'a R> {
        self.before
    }

    /// The resource as it would be; `None` if the violations so far kept it from being built.
    pub fn after(&self) -> Option<&'a R> {
        self.after
    }
}

pub(super) trait AnyValidator<R>: Send + Sync {
    fn check<'a>(
        &'a self,
        context: &'a Context,
        proposal: Proposal<'a, R>,
        report: Report<'a, R>,
    ) -> BoxFuture<'a, Result<()>>;
}

impl<R: ScimResource, V: Validator<R>> AnyValidator<R> for V {
    fn check<'a>(
        &'a self,
        context: &'a Context,
        proposal: Proposal<'a, R>,
        mut report: Report<'a, R>,
    ) -> BoxFuture<'a, Result<()>> {
        Box::pin(async move { self.validate(context, proposal, &mut report).await })
    }
}

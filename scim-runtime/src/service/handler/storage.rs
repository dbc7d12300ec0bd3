//! The trait that connects a resource type to an application.

use super::context::Context;
use super::registration::Registration;
use super::visitor::Visitor;
use crate::error::{Error, Result};
use crate::patch::Patch;
use crate::query::{Page, Query};
use crate::resource::ScimResource;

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

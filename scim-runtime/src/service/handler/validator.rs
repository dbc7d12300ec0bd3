use super::context::Context;
use crate::error::Result;
use crate::patch::BoxFuture;
use crate::resource::ScimResource;
use crate::validate::Report;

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
    pub(crate) before: Option<&'a R>,
    pub(crate) after: Option<&'a R>,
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

pub(crate) trait AnyValidator<R>: Send + Sync {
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

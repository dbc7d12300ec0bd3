use super::context::Context;
use crate::error::Result;
use crate::message::ServiceProviderConfig;
use crate::patch::BoxFuture;

type Named = Vec<(String, ServiceProviderConfig)>;

/// Supplies what `/ServiceProviderConfig` lists while its singleton feature is off, such as one
/// configuration for each realm. A `Vec` of them is a fixed supply.
pub trait Configurations: Send + Sync + 'static {
    /// Those that this client may see, each after its id. What one leaves unsaid is the service's.
    fn list(
        &self,
        context: &Context,
    ) -> impl Future<Output = Result<Vec<(String, ServiceProviderConfig)>>> + Send;
}

impl Configurations for Named {
    async fn list(&self, _: &Context) -> Result<Named> {
        Ok(self.clone())
    }
}

pub(crate) trait AnyConfigurations: Send + Sync {
    fn supply<'a>(&'a self, context: &'a Context) -> BoxFuture<'a, Result<Named>>;
}

impl<C: Configurations> AnyConfigurations for C {
    fn supply<'a>(&'a self, context: &'a Context) -> BoxFuture<'a, Result<Named>> {
        Box::pin(self.list(context))
    }
}

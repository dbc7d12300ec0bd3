//! The application's own work, inside a write's transaction.

use scim_runtime::Result;
use scim_runtime::events::Event;
use scim_runtime::patch::BoxFuture;

use super::driver::Transaction;

/// Hears of each change before it is committed, so that its own statements commit with it. An error
/// rolls the write back and is the client's answer.
///
/// An `async fn(&mut Transaction, &Event) -> Result<()>` is one.
///
/// It runs after a row is inserted or updated, and before one is deleted. A write that loses a
/// deadlock starts over, so do nothing here that a rollback would not undo.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a hook",
    label = "write `async fn hook(db: &mut Transaction, event: &Event) -> scim_runtime::Result<()>`"
)]
pub trait Hook: Send + Sync + 'static {
    /// Called once for each event of the write, in order.
    fn changed(
        &self,
        db: &mut Transaction,
        event: &Event,
    ) -> impl Future<Output = Result<()>> + Send;
}

/// `AsyncFn` cannot say that its future is `Send`.
pub trait HookFn<'a>: Fn(&'a mut Transaction, &'a Event) -> Self::Future {
    type Future: Future<Output = Result<()>> + Send + 'a;
}

impl<'a, F, T> HookFn<'a> for F
where
    F: Fn(&'a mut Transaction, &'a Event) -> T,
    T: Future<Output = Result<()>> + Send + 'a,
{
    type Future = T;
}

#[diagnostic::do_not_recommend]
impl<F: for<'a> HookFn<'a> + Send + Sync + 'static> Hook for F {
    async fn changed(&self, db: &mut Transaction, event: &Event) -> Result<()> {
        self(db, event).await
    }
}

pub trait AnyHook: Send + Sync {
    fn run<'a>(&'a self, db: &'a mut Transaction, event: &'a Event) -> BoxFuture<'a, Result<()>>;
}

impl<H: Hook> AnyHook for H {
    fn run<'a>(&'a self, db: &'a mut Transaction, event: &'a Event) -> BoxFuture<'a, Result<()>> {
        Box::pin(self.changed(db, event))
    }
}

//! Running a write to its end although nobody waits for it any more.
//!
//! A server drops a request's future when its client hangs up. Dropped between a commit and what
//! follows from it, a handler would lose that for good: the client's retry changes nothing.

use std::sync::Arc;
use std::task::{Context, Wake, Waker};
use std::thread::{self, Thread};

use tokio::runtime::Handle;

use crate::patch::BoxFuture;

/// `work` runs in the caller's task, and moves to one of its own only if that drops it.
pub(super) async fn finish<T: Send + 'static>(work: BoxFuture<'static, T>) -> T {
    let mut heir = Heir { work: None, runtime: Handle::try_current().ok() };
    let outcome = heir.work.insert(work).await;
    heir.work = None;
    outcome
}

struct Heir<T: Send + 'static> {
    work: Option<BoxFuture<'static, T>>,
    runtime: Option<Handle>,
}

impl<T: Send + 'static> Drop for Heir<T> {
    fn drop(&mut self) {
        let Some(work) = self.work.take() else { return };
        if let Some(runtime) = &self.runtime {
            runtime.spawn(work);
        } else if let Err(cause) = thread::Builder::new().spawn(|| block_on(work)) {
            tracing::error!(%cause, "a write whose client hung up could not be finished");
        }
    }
}

/// For work that began outside tokio, and so cannot depend on it.
fn block_on<T>(mut work: BoxFuture<'static, T>) {
    struct Unpark(Thread);

    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }

    let waker = Waker::from(Arc::new(Unpark(thread::current())));
    while work.as_mut().poll(&mut Context::from_waker(&waker)).is_pending() {
        thread::park();
    }
}

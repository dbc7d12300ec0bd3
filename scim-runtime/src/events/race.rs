//! Waiting for two things at once, on any async runtime.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;

/// The output of whichever ends first. The other is dropped.
pub(super) async fn race<T>(
    preferred: impl Future<Output = T>,
    other: impl Future<Output = T>,
) -> T {
    let (mut preferred, mut other) = (pin!(preferred), pin!(other));
    poll_fn(|task| match preferred.as_mut().poll(task) {
        Poll::Pending => other.as_mut().poll(task),
        ready => ready,
    })
    .await
}

//! Reading a change log.

use scim_runtime::events::{Consumer, Event};

/// Reads and acknowledges all that there is.
pub async fn drain(consumer: &mut Consumer) -> Vec<Event> {
    let mut events = Vec::new();
    loop {
        let batch = consumer.try_next_batch().await.unwrap();
        let Some(last) = batch.last() else { return events };
        consumer.acknowledge(last).await.unwrap();
        events.extend(batch);
    }
}

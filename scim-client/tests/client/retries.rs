use std::time::Duration;

use scim_client::ErrorKind;
use scim_runtime::model::User;
use serde_json::json;
use tokio::time::{Instant, sleep};

use crate::mock::{Answer, Mock, answer, refusal};

/// How long the client waits after this reply, in whole seconds.
pub async fn wait_after(reply: fn() -> Answer) -> u64 {
    let mock = Mock::bare(move |sent, backend| async move {
        if sent.nth == 0 { reply() } else { backend.pass(&sent).await }
    });
    mock.client().list::<User>().all().await.unwrap();
    let sent = mock.sent("GET /Users");
    (sent[1].at - sent[0].at).as_secs()
}

pub const NOON: &str = "Sat, 31 Jan 2026 12:00:00 GMT";

#[tokio::test(start_paused = true)]
async fn the_servers_delay_is_obeyed_by_its_own_clock() {
    assert_eq!(wait_after(|| refusal(503).with("retry-after", "7")).await, 7);
    let dated =
        || refusal(429).with("date", NOON).with("retry-after", "Sat, 31 Jan 2026 12:00:09 GMT");
    assert_eq!(wait_after(dated).await, 9);
    assert_eq!(wait_after(|| refusal(429).with("retry-after", "-4")).await, 0);
    assert_eq!(wait_after(|| refusal(429).with("retry-after", "soon")).await, 0);
}

#[tokio::test(start_paused = true)]
async fn waits_grow_with_jitter_and_end() {
    let mut schedules = Vec::new();
    for _ in 0..2 {
        let mock = Mock::bare(|_, _| async { refusal(503) });
        let error = mock.client().get::<User>("1").await.unwrap_err();
        assert_eq!((error.kind(), error.status().unwrap().as_u16()), (ErrorKind::Busy, 503));
        let waits: Vec<_> =
            mock.sent("GET /Users/").windows(2).map(|two| two[1].at - two[0].at).collect();
        assert_eq!(waits.len(), 8);
        assert!(waits[0] < Duration::from_millis(300) && waits[7] >= Duration::from_secs(4));
        schedules.push(waits);
    }
    assert_ne!(schedules[0], schedules[1]);
}

#[tokio::test(start_paused = true)]
async fn a_delay_beyond_the_bound_fails_at_once() {
    for delay in ["86400", "1e400"] {
        let mock = Mock::bare(move |_, _| async move { refusal(429).with("retry-after", delay) });
        let start = Instant::now();
        let error = mock.client().get::<User>("1").await.unwrap_err();
        assert!(error.retry_after().unwrap() >= Duration::from_secs(86400));
        assert_eq!(start.elapsed(), Duration::ZERO);
    }
}

#[tokio::test(start_paused = true)]
async fn a_rate_limit_holds_back_the_clients_other_requests() {
    let mock = Mock::bare(|sent, _| async move {
        if sent.nth == 0 {
            refusal(429).with("retry-after", "5")
        } else {
            answer(200, json!({"id": 1}))
        }
    });
    let client = mock.client();
    let later = async {
        sleep(Duration::from_secs(1)).await;
        client.get::<User>("2").await
    };
    tokio::try_join!(client.get::<User>("1"), later).unwrap();
    let sent = mock.sent("GET /Users/");
    assert!(sent[1..].iter().all(|later| later.at - sent[0].at >= Duration::from_secs(5)));
}

#[tokio::test(start_paused = true)]
async fn a_request_has_a_time_limit_and_a_reply_a_size_limit() {
    let silent = Mock::bare(|_, _| std::future::pending());
    let error = silent.client().patch("1", User::TITLE.remove()).await.unwrap_err();
    assert_eq!((error.kind(), error.may_have_applied()), (ErrorKind::NoReply, true));
    assert_eq!(silent.writes().len(), 1);

    let wordy = Mock::bare(|_, _| async { answer(200, json!({"id": "x".repeat(100)})) });
    let error =
        wordy.builder().reply_limit(100).build().unwrap().get::<User>("1").await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
}

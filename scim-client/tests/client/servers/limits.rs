//! Rate limits, and the headers that servers insist on.

use scim_client::ErrorKind;
use scim_runtime::model::User;

use crate::mock::{Mock, refusal};
use crate::retries::{NOON, wait_after};
use crate::values::{company, converge, user};

#[tokio::test(start_paused = true)]
async fn slack_asks_for_seconds_and_a_sync_drops_nothing() {
    assert_eq!(wait_after(|| refusal(429).with("retry-after", "30")).await, 30);
    let mock = Mock::bare(|sent, backend| async move {
        if sent.nth % 2 == 0 {
            refusal(429).with("retry-after", "1")
        } else {
            backend.pass(&sent).await
        }
    });
    converge(&mock, "slack", &company(0..20, 0..20)).await;
    assert_eq!(mock.backend.members("Crew").await.len(), 20);
}

#[tokio::test(start_paused = true)]
async fn github_limits_with_a_403_or_a_429_and_an_epoch() {
    const NOON_AND_20: &str = "1769860820";
    assert_eq!(wait_after(|| refusal(403).with("retry-after", "3")).await, 3);
    assert_eq!(
        wait_after(|| refusal(403).with("date", NOON).with("x-ratelimit-reset", NOON_AND_20)).await,
        20
    );
    assert_eq!(
        wait_after(|| refusal(429).with("date", NOON).with("x-ratelimit-reset", NOON_AND_20)).await,
        20
    );

    let forbidding = Mock::bare(|_, _| async {
        refusal(403).with("x-ratelimit-reset", NOON_AND_20).with("x-ratelimit-remaining", "4999")
    });
    assert_eq!(forbidding.client().get::<User>("1").await.unwrap_err().kind(), ErrorKind::Refused);
    assert_eq!(forbidding.sent("GET /Users/").len(), 1);
}

#[tokio::test(start_paused = true)]
async fn zoom_asks_for_an_iso_date() {
    let reply = || refusal(429).with("date", NOON).with("retry-after", "2026-01-31T12:00:45Z");
    assert_eq!(wait_after(reply).await, 45);
}

#[tokio::test]
async fn github_needs_a_user_agent_and_zoom_the_media_type() {
    let mock = Mock::faithful();
    mock.client().create(&user("ana")).await.unwrap();
    for sent in mock.log() {
        assert!(sent.headers["user-agent"].to_str().unwrap().starts_with("scim-client/"));
        assert_eq!(sent.headers["accept"], "application/scim+json");
    }
}

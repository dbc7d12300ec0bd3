//! A write whose fate is unknown is never sent again blindly.

use scim_runtime::message::{BulkOperation, BulkRequest};
use scim_runtime::model::{Group, User};
use serde_json::json;

use crate::mock::{Mock, answer, lost, refusal};
use crate::values::{group, user};

/// The first write of each kind gets this status, after being carried out or not.
fn failing_once(status: u16, is_carried_out: bool) -> Mock {
    Mock::bare(move |sent, backend| async move {
        if sent.method == "GET" || sent.nth > 0 {
            return backend.pass(&sent).await;
        }
        if is_carried_out {
            backend.pass(&sent).await;
        }
        refusal(status)
    })
}

#[tokio::test(start_paused = true)]
async fn a_create_is_looked_up_and_sent_again_only_if_it_is_not_there() {
    for status in [0, 502, 503, 504] {
        for (is_carried_out, posts) in [(true, 1), (false, 2)] {
            // Nothing would stop a second group of the same name.
            let mock = failing_once(status, is_carried_out);
            let created = mock.client().create(&group("Crew", &["1"])).await.unwrap();
            let all = mock.backend.all("/Groups").await;
            assert_eq!((all.len(), all[0]["id"].as_str()), (1, created.id.as_deref()));
            assert_eq!(mock.writes().len(), posts);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn somebody_elses_resource_does_not_pass_for_the_one_created() {
    let mock = failing_once(0, true);
    mock.backend.add("/Users", json!({"userName": "ana", "externalId": "1"})).await;
    let namesake = User { external_id: Some("2".into()), ..user("ana") };
    assert_eq!(mock.client().create(&namesake).await.unwrap_err().status().unwrap(), 409);
}

#[tokio::test(start_paused = true)]
async fn a_create_that_cannot_be_looked_up_is_in_doubt() {
    let mock =
        Mock::bare(
            |sent, _| async move { if sent.method == "POST" { lost() } else { refusal(403) } },
        );
    assert!(mock.client().create(&user("ana")).await.unwrap_err().may_have_applied());
    assert_eq!(mock.writes().len(), 1);
}

#[tokio::test(start_paused = true)]
async fn a_create_that_answers_without_a_body_is_found() {
    for has_location in [true, false] {
        let mock = Mock::bare(move |sent, backend| async move {
            let mut reply = backend.pass(&sent).await;
            match sent.method.as_str() {
                "POST" if has_location => reply.body = json!(null),
                "POST" => reply = answer(201, json!(null)),
                _ => {}
            }
            reply
        });
        assert!(mock.client().create(&user("ana")).await.unwrap().id.is_some());
        assert_eq!(mock.writes().len(), 1);
    }
}

#[tokio::test(start_paused = true)]
async fn a_delete_is_repeated_and_a_patch_is_not() {
    let mock = failing_once(0, true);
    let id = mock.backend.add_group("Crew", &[]).await;
    let client = mock.client();
    assert!(
        client.patch(&id, Group::DISPLAY_NAME.replace("B")).await.unwrap_err().may_have_applied()
    );
    client.delete::<Group>(&id).await.unwrap();
    assert_eq!(mock.writes().len(), 3);
    assert_eq!(client.delete::<Group>(&id).await.unwrap_err().status().unwrap(), 404);
}

#[tokio::test(start_paused = true)]
async fn a_bulk_create_goes_again_after_a_503_only_if_it_is_not_there() {
    for (is_carried_out, posts) in [(true, 1), (false, 2)] {
        let mock = Mock::new(move |sent, backend| async move {
            let fails = sent.is("POST /Bulk") && sent.nth == 0;
            let reply = if fails && !is_carried_out { lost() } else { backend.pass(&sent).await };
            if fails { refusal(503) } else { reply }
        });
        let request = BulkRequest::new([BulkOperation::create("g", &group("Crew", &["1"]))]);
        let outcomes = mock.client().bulk(&request).await.unwrap();
        let all = mock.backend.all("/Groups").await;
        assert_eq!((all.len(), all[0]["id"].as_str()), (1, outcomes[0].id().as_deref()));
        assert_eq!(mock.sent("POST /Bulk").len(), posts);
    }
}

//! A large change of members.

use scim_runtime::model::Group;
use scim_runtime::prelude::*;
use serde_json::Value;

use crate::mock::{Mock, refusal};
use crate::values::{group, members, names};

#[tokio::test]
async fn a_small_change_is_one_request() {
    let mock = Mock::faithful();
    let ids = mock.backend.add_users(3).await;
    let crew = mock.backend.add_group("Crew", &ids[..2]).await;
    let patch = Patch::from([
        Group::MEMBERS.remove_values(&ids[..2]),
        Group::MEMBERS.add(members(&ids[2..])),
    ]);
    mock.client().patch(&crew, patch.clone()).await.unwrap();
    let bodies: Vec<Value> = mock.writes().into_iter().map(|sent| sent.body).collect();
    assert_eq!(bodies, [serde_json::json!(patch)]);
}

#[tokio::test]
async fn a_large_replace_never_takes_out_a_member_who_stays() {
    let mock = Mock::faithful();
    let ids = mock.backend.add_users(300).await;
    let crew = mock.backend.add_group("Crew", &ids[..200]).await;
    mock.client().patch(&crew, Group::MEMBERS.replace(members(&ids[120..]))).await.unwrap();
    assert_eq!(mock.backend.members("Crew").await, names(120..300));
    let sent: String = mock.writes().iter().map(|sent| sent.body.to_string()).collect();
    assert!(!ids[120..200].iter().any(|id| sent.contains(id)) && !sent.contains("replace"));
    assert_eq!(mock.writes().len(), 3);
}

#[tokio::test]
async fn a_split_patch_stops_at_a_failed_part_and_tells_what_was_applied() {
    let mock = Mock::new(|sent, backend| async move {
        if sent.is("PATCH /Groups/") && sent.nth == 2 {
            refusal(403)
        } else {
            backend.pass(&sent).await
        }
    });
    let ids = mock.backend.add_users(400).await;
    let crew = mock.backend.add_group("Crew", &ids[..150]).await;
    let patch =
        [Group::MEMBERS.remove_values(&ids[..150]), Group::MEMBERS.add(members(&ids[150..]))];
    let error = mock.client().patch(&crew, patch).await.unwrap_err();
    let partial = error.partial().unwrap();
    assert_eq!((partial.removed(), partial.added()), (&ids[..150], &ids[150..200]));
    assert_eq!(partial.failed()[0]["value"][0]["value"], ids[200]);
    assert!(!error.may_have_applied());
    assert_eq!(mock.backend.members("Crew").await, names(150..200));
    assert_eq!(mock.writes().len(), 3);
}

#[tokio::test]
async fn a_group_that_was_created_without_its_members_is_named() {
    let mock = Mock::new(|sent, backend| async move {
        if sent.method == "PATCH" { refusal(403) } else { backend.pass(&sent).await }
    });
    let error = mock.client_for("keycloak").create(&group("Crew", &["1"])).await.unwrap_err();
    assert_eq!(error.partial().unwrap().id(), mock.backend.all("/Groups").await[0]["id"]);
}

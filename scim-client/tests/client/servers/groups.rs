//! Servers that limit how members are read or written.

use scim_runtime::model::Group;
use serde_json::{Value, json};

use crate::mock::{Mock, Sent, answer, lost, refusal};
use crate::values::{company, converge, group, members, names, sync};

#[tokio::test]
async fn databricks_lists_no_members_and_needs_attributes_for_a_large_group() {
    let mock = Mock::bare(|sent, backend| async move {
        match sent.line().as_str() {
            "GET /Groups" => backend.pass(&sent).await.each(|group| drop(group.remove("members"))),
            "GET /Groups/" if sent.parameter("attributes").is_none() => refusal(500),
            _ => backend.pass(&sent).await,
        }
    });
    converge(&mock, "databricks", &company(0..4, 0..3)).await;
    converge(&mock, "databricks", &company(0..4, 1..4)).await;
    assert_eq!(mock.backend.members("Crew").await, names(1..4));
    assert_eq!(mock.client().list::<Group>().all().await.unwrap()[0].members.len(), 3);
}

fn keycloak() -> Mock {
    Mock::bare(|sent, backend| async move {
        let by_value =
            |operation: &Value| operation["op"] == "remove" && operation["path"] == "members";
        if sent.body.get("members").is_some()
            || sent.operations().len() > 100
            || sent.operations().iter().any(by_value)
        {
            return refusal(400);
        }
        let is_asked = sent.parameter("attributes") == Some("members");
        backend
            .pass(&sent)
            .await
            .each(|group| group.retain(|name, _| is_asked || name != "members"))
    })
}

#[tokio::test]
async fn keycloak_takes_members_by_patch_alone_and_shows_them_on_request() {
    let mock = keycloak();
    let (ids, client) = (mock.backend.add_users(130).await, mock.client_for("keycloak"));
    let id = client.create(&group("Crew", &ids[..120])).await.unwrap().id.unwrap();
    let mut crew: Group = client.get(&id).await.unwrap();
    crew.members.drain(..110);
    crew.members.extend(members(&ids[120..]));
    assert_eq!(client.replace(&crew).await.unwrap().members.len(), 20);
    assert_eq!(mock.backend.members("Crew").await, names(110..130));
}

#[tokio::test]
async fn keycloak_is_synced_without_its_profile() {
    let mock = keycloak();
    converge(&mock, "standard", &company(0..130, 0..120)).await;
    converge(&mock, "standard", &company(0..130, 110..130)).await;
    assert_eq!(mock.backend.members("Crew").await, names(110..130));
}

#[tokio::test]
async fn github_has_no_filters_in_paths_and_a_removal_that_it_ignores_is_a_failure() {
    for status in [400, 200] {
        let mock = Mock::bare(move |sent, backend| async move {
            let is_filtered = |operation: &Value| operation["path"].as_str().unwrap().contains('[');
            if sent.operations().iter().any(is_filtered) {
                refusal(status)
            } else {
                backend.pass(&sent).await
            }
        });
        converge(&mock, "standard", &company(0..3, 0..3)).await;
        assert_eq!(sync(&mock.client(), &company(0..3, 1..3)).await.failures().len(), 1);
        // A list of values is not tried on a guess, since elsewhere it would empty the group.
        assert_eq!(mock.backend.members("Crew").await, names(0..3));
        converge(&mock, "github", &company(0..3, 1..3)).await;
        assert_eq!(mock.backend.members("Crew").await, names(1..3));
    }
}

#[tokio::test]
async fn miro_limits_a_patch_by_members_and_by_bytes() {
    let miro = |bytes: usize| {
        Mock::bare(move |sent, _| async move {
            let count = sent.body["Operations"][0]["value"].as_array().unwrap().len();
            refusal(if count > 8_000 || sent.body.to_string().len() > bytes { 413 } else { 204 })
        })
    };
    let add = |length| {
        Group::MEMBERS.add(members(&Vec::from_iter((0..9_000).map(|n| format!("{n:0length$}")))))
    };
    for length in [4, 120] {
        let mock = miro(800_000);
        mock.client_for("miro").patch("g", add(length)).await.unwrap();
        assert_eq!(mock.writes().len(), 2);
    }
    // A limit that nobody has told of is found by halving.
    let mock = miro(1_000);
    mock.client().patch("g", add(4)).await.unwrap();
    assert_eq!(mock.writes().len(), 1 + 9_000 / 50);
}

#[tokio::test(start_paused = true)]
async fn scimmy_would_add_a_member_twice_so_none_is_sent_twice() {
    let mock = Mock::bare(|sent, backend| async move {
        let reply = backend.pass(&sent).await;
        if sent.is("PATCH /Groups/") && sent.nth == 0 { lost() } else { reply }
    });
    let mut source = company(0..3, 0..2);
    source[3]["members"].as_array_mut().unwrap().push(json!({"value": "0"}));
    converge(&mock, "standard", &source).await;
    converge(&mock, "standard", &company(0..3, 0..3)).await;
    let added = |sent: &Sent| sent.operations()[0]["value"].as_array().unwrap().len();
    assert_eq!(mock.sent("PATCH /Groups/").iter().map(added).collect::<Vec<_>>(), [2, 1]);
}

#[tokio::test]
async fn zitadel_has_users_only_at_an_endpoint_without_a_slash() {
    for endpoint in ["Users", "People"] {
        let mock = Mock::new(move |mut sent, backend| async move {
            if sent.path == "/ResourceTypes" {
                let schema = "urn:ietf:params:scim:schemas:core:2.0:User";
                return answer(
                    200,
                    json!({"Resources": [{"schema": schema, "endpoint": endpoint}]}),
                );
            }
            let Some(rest) = sent.path[1..].strip_prefix(endpoint) else { return refusal(404) };
            sent.path = format!("/Users{rest}");
            backend.pass(&sent).await
        });
        let report = sync(&mock.client_for("zitadel"), &company(0..2, 0..2)).await;
        assert_eq!((report.applied().len(), report.failures().len()), (2, 1));
        assert!(report.failures()[0].to_string().contains("no group is synced"));
        converge(&mock, "zitadel", &json!([{"userName": "u0", "active": false}])).await;
    }
}

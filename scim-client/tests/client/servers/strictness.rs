//! Better Auth, scim2-server and scimmy. The last two are also run for real, by `.ci/peers`.

use scim_client::Profile;
use scim_runtime::message::ServiceProviderConfig;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use serde_json::{Value, json};

use crate::mock::{Backend, Mock, answer, refusal};
use crate::values::{company, converge, names, plan, sync, user};

#[tokio::test]
async fn better_auth_refuses_a_patch_that_changes_nothing_and_announces_no_limits() {
    let mock = Mock::new(|sent, backend| async move {
        if sent.path == "/ServiceProviderConfig" {
            let (yes, no) = (json!({"supported": true}), json!({"supported": false}));
            return answer(200, json!({"patch": yes, "filter": yes, "bulk": no}));
        }
        if sent.body.to_string().contains("refused") {
            return refusal(400);
        }
        let before = backend.all("/Users").await;
        let reply = backend.pass(&sent).await;
        if sent.method == "PATCH" && before == backend.all("/Users").await {
            refusal(400)
        } else {
            reply
        }
    });
    let (ids, client) = (mock.backend.add_users(1).await, mock.client());
    client.patch(&ids[0], Patch::<User>::default()).await.unwrap();
    assert!(mock.writes().is_empty());
    client.patch(&ids[0], User::ACTIVE.replace(true)).await.unwrap();
    client.patch(&ids[0], User::NICK_NAME.replace("refused")).await.unwrap_err();

    // The missing limits have turned off neither filters nor PATCH.
    client.find(User::USER_NAME.eq("u0")).await.unwrap().unwrap();
    assert!(mock.log().pop().unwrap().parameter("filter").is_some());
    converge(&mock, "standard", &json!([{"userName": "u0", "title": "Pilot"}])).await;
    assert_eq!(mock.writes().pop().unwrap().method, "PATCH");
}

#[tokio::test]
async fn scim2_server_is_strict_has_no_cursors_and_answers_a_patch_with_204() {
    let mock = Mock::bare(|sent, backend| async move {
        match sent.parameter("cursor") {
            Some(_) => refusal(501),
            None => match backend.pass(&sent).await {
                reply if reply.status == 200 && sent.method == "PATCH" => answer(204, Value::Null),
                reply => reply,
            },
        }
    })
    .over(Backend::new(Rules::rfc()));
    converge(&mock, "standard", &company(0..4, 0..3)).await;
    let mut source = company(0..4, 1..4);
    source[0]["active"] = json!(false);
    converge(&mock, "standard", &source).await;
    assert_eq!(mock.backend.members("Crew").await, names(1..4));

    let mistaken =
        Profile::default().with_config(ServiceProviderConfig::default().with_cursors(true));
    assert_eq!(
        mock.builder().profile(mistaken).build().unwrap().list::<User>().all().await.unwrap().len(),
        4
    );
}

fn scimmy() -> Mock {
    Mock::new(|mut sent, backend| async move {
        if sent.path == "/ServiceProviderConfig" {
            return answer(200, json!({"etag": {"supported": false}}));
        }
        if sent.number("startIndex") > Some(backend.all("/Users").await.len()) {
            sent = sent.without(&["startIndex"]);
        }
        sent.headers.remove("if-match");
        let mut reply = backend.pass(&sent).await.each(|resource| drop(resource.remove("meta")));
        if let Some(name) =
            sent.parameter("filter").and_then(|filter| filter.strip_prefix("userName eq "))
        {
            let name: Value = name.parse().unwrap();
            reply.body["Resources"].as_array_mut().unwrap().retain(|user| user["userName"] == name);
            reply.body["totalResults"] = reply.body["Resources"].as_array().unwrap().len().into();
        }
        reply.headers.remove("location");
        reply.with("etag", "W/\"of-the-body\"")
    })
}

#[tokio::test]
async fn scimmy_starts_over_past_the_end_and_finds_names_in_one_case() {
    let mock = scimmy();
    mock.backend.add_users(100).await;
    assert_eq!(mock.client().list::<User>().all().await.unwrap().len(), 100);

    let source = json!([{"userName": "ANA", "title": "Pilot"}]);
    let plan = plan(&mock.client(), &source, &Default::default()).await.unwrap();
    mock.backend.add("/Users", json!({"userName": "ana"})).await;
    assert!(plan.apply().await.failures().is_empty());
    assert_eq!(mock.backend.user("ana").await["title"], "Pilot");
    assert!(sync(&mock.client(), &source).await.applied().is_empty());
}

#[tokio::test]
async fn scimmy_sends_tags_that_it_ignores_so_none_is_relied_on() {
    let mock = scimmy();
    let client = mock.client();
    let ana = client.create(&user("ana")).await.unwrap();
    assert_eq!(ana.meta, None);
    client.replace(&ana).await.unwrap();
    client.delete_if::<User>(&ana.id.unwrap(), "W/\"of-the-body\"").await.unwrap_err();
    assert!(mock.writes().iter().all(|sent| !sent.headers.contains_key("if-match")));
    assert_eq!(mock.backend.all("/Users").await.len(), 1);
}

//! Replies that are not as the RFCs say.

use scim_client::Error;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use serde_json::{Value, json};

use crate::mock::{Mock, answer, refusal};
use crate::values::{converge, user};

fn always(status: u16, body: Value) -> Mock {
    Mock::bare(move |_, _| std::future::ready(answer(status, body.clone())))
}

async fn error(status: u16, body: Value) -> Error {
    let error = always(status, body.clone()).client().create(&user("ana")).await.unwrap_err();
    let raw = body.as_str().map_or_else(|| body.to_string(), str::to_owned);
    assert_eq!((error.status().unwrap().as_u16(), error.body()), (status, raw.as_bytes()));
    error
}

#[tokio::test]
async fn slack_wraps_its_errors() {
    let error =
        error(401, json!({"Errors": {"description": "invalid_authentication", "code": 401}})).await;
    assert_eq!(error.to_string(), "POST /Users: 401: invalid_authentication");
}

#[tokio::test]
async fn wire_and_scimple_nest_the_error_or_its_status() {
    let scim = json!({"status": {"code": 409}, "scimType": "uniqueness", "detail": "taken"});
    for body in [json!({"code": 409, "label": "scim-error", "message": scim.to_string()}), scim] {
        let error = error(409, body).await;
        assert_eq!((error.scim_type(), error.detail()), (Some(ScimType::Uniqueness), "taken"));
    }
}

#[tokio::test]
async fn a_keycloak_plug_in_has_errors_in_plain_text() {
    assert_eq!(error(400, json!("Missing email")).await.detail(), "Missing email");
}

#[tokio::test]
async fn a_keycloak_plug_in_ignores_the_filter() {
    let mock =
        Mock::bare(|sent, backend| async move { backend.pass(&sent.without(&["filter"])).await });
    mock.backend.add_users(120).await;
    let client = mock.client();
    assert_eq!(client.find(User::USER_NAME.eq("u117")).await.unwrap().unwrap().user_name, "u117");
    assert_eq!(client.find(User::EXTERNAL_ID.eq("nobody")).await.unwrap(), None);
}

#[tokio::test]
async fn slack_and_salesforce_keep_their_configuration_under_the_plural() {
    let mock = Mock::new(|sent, _| async move {
        match sent.path.as_str() {
            "/ServiceProviderConfigs" => answer(200, json!({"patch": {"supported": true}})),
            _ => refusal(404),
        }
    });
    assert_eq!(mock.client().config().await.unwrap().patch(), Some(true));
}

#[tokio::test]
async fn gitlab_has_no_configuration_a_dotted_key_and_its_own_items_per_page() {
    let mock = Mock::bare(|sent, backend| async move {
        let mut reply = backend.pass(&sent).await.each(|user| {
            let name = user.remove("name").unwrap_or_default();
            user.insert("name.formatted".into(), name["formatted"].clone());
        });
        reply.body["itemsPerPage"] = json!(20);
        reply
    });
    mock.backend.add_users(130).await;
    converge(&mock, "gitlab", &json!([{"userName": "ana", "name": {"formatted": "Ana Lima"}}]))
        .await;
    let all = mock.client().list::<User>().all().await.unwrap();
    assert_eq!(all.len(), 131);
    assert_eq!(all[130].name.as_ref().unwrap().formatted.as_deref(), Some("Ana Lima"));
}

#[tokio::test]
async fn wso2_counts_only_the_page_and_never_runs_out() {
    let mock = Mock::bare(|sent, _| async move {
        let start =
            sent.number("startIndex").filter(|start| *start <= 200).map_or(150, |start| start - 1);
        let user = |n| json!({"id": n, "emails": ["a@example.com"], "meta": {"created": "2026-01-31T09:00:00"}});
        let page: Vec<_> = (start..200).take(100).map(user).collect();
        answer(200, json!({"totalResults": page.len(), "Resources": page}))
    });
    let all = mock.client().list::<User>().all().await.unwrap();
    assert_eq!(all.len(), 200);
    assert_eq!(all[0].emails[0].value.as_deref(), Some("a@example.com"));
    assert_eq!(all[0].meta.as_ref().unwrap().created.unwrap().to_string(), "2026-01-31T09:00:00Z");
}

#[tokio::test]
async fn wso2_shows_addresses_as_text_and_is_not_sent_them_again() {
    let mock = Mock::bare(|sent, backend| async move {
        backend.pass(&sent).await.each(|user| user["emails"] = json!([user["emails"][0]["value"]]))
    });
    for address in ["a@example.com", "b@example.com"] {
        let emails = json!([{"value": address, "type": "work", "primary": true}]);
        converge(&mock, "standard", &json!({"userName": "ana", "emails": emails})).await;
        assert_eq!(mock.backend.user("ana").await["emails"], emails);
    }
}

#[tokio::test]
async fn ibm_writes_resources_in_lower_case_and_invgate_ids_as_numbers() {
    let mock =
        always(200, json!({"totalResults": 1, "resources": [{"id": 42, "userName": "ana"}]}));
    let ana = mock.client().find(User::USER_NAME.eq("ana")).await.unwrap().unwrap();
    assert_eq!(ana.id.as_deref(), Some("42"));
}

#[tokio::test]
async fn fusionauth_answers_a_create_with_200_and_its_own_media_type() {
    let mock = Mock::bare(|_, _| async {
        answer(200, json!({"id": "1", "userName": "ana"}))
            .with("content-type", "application/json+scim")
    });
    assert_eq!(mock.client().create(&user("ana")).await.unwrap().id.as_deref(), Some("1"));
}

//! AWS IAM Identity Center.

use scim_runtime::model::{Group, Member, User};
use scim_runtime::prelude::*;
use serde_json::{Value, json};

use crate::mock::{Answer, Backend, Mock, Sent, answer};
use crate::values::{company, converge, group, members, names, plan};

fn aws() -> Mock {
    Mock::bare(|sent, backend| async move {
        let changes = |operation: &Value| operation["value"].as_array().map_or(1, Vec::len);
        let is_unsupported = |operation: &Value| {
            let path = operation["path"].as_str().unwrap();
            path.contains('[')
                || (path == "members"
                    && (operation["op"] == "replace" || operation["value"].is_null()))
        };
        let words = sent.parameter("filter").unwrap_or_default().split(' ');
        let is_refused = sent.operations().iter().map(changes).sum::<usize>() > 100
            || sent.body["members"].as_array().is_some_and(|all| all.len() > 100)
            || sent.operations().iter().any(is_unsupported)
            || sent.is("PUT /Groups/")
            || words.skip(1).step_by(2).any(|word| !["eq", "and"].contains(&word));
        let reply = match sent.line().as_str() {
            _ if is_refused => answer(400, json!("Bad request")),
            "GET /Users" | "GET /Groups" => page(&sent, &backend).await,
            _ => backend.pass(&sent).await,
        };
        reply.each(|resource| {
            if sent.path.starts_with("/Groups") {
                resource.insert("members".into(), json!([]));
            }
        })
    })
}

async fn page(sent: &Sent, backend: &Backend) -> Answer {
    let mut whole = sent.clone().without(&["cursor", "startIndex"]);
    whole.query.insert("count".into(), "1000".into());
    let all = backend.pass(&whole).await.body["Resources"].as_array().unwrap().clone();
    let start = sent
        .parameter("cursor")
        .filter(|c| !c.is_empty())
        .map_or(0, |cursor| cursor.strip_prefix("+=/:").unwrap().parse().unwrap());
    let page: Vec<_> =
        all.iter().skip(start).take(sent.number("count").unwrap().min(100)).collect();
    let end = start + page.len();
    answer(
        200,
        match sent.parameter("cursor") {
            None => json!({"totalResults": page.len(), "Resources": page}),
            Some(_) => {
                json!({"nextCursor": (end < all.len()).then(|| format!("+=/:{end}")), "Resources": page})
            }
        },
    )
}

#[tokio::test]
async fn pages_come_only_by_cursor_and_with_no_total() {
    for size in [0, 1, 99, 100, 101, 230] {
        let mock = aws();
        mock.backend.add_users(size).await;
        for profile in ["aws", "standard"] {
            assert_eq!(mock.client_for(profile).list::<User>().all().await.unwrap().len(), size);
        }
    }
}

#[tokio::test]
async fn a_filter_beyond_eq_and_and_is_finished_locally() {
    let mock = aws();
    mock.backend.add_users(12).await;
    let filter = User::ACTIVE.eq(true).and(User::USER_NAME.starts_with("u1"));
    assert_eq!(mock.client_for("aws").list().matching(filter).all().await.unwrap().len(), 3);
    assert_eq!(mock.sent("GET /Users")[0].parameter("filter"), Some("active eq true"));
}

#[tokio::test]
async fn members_change_by_value_lists_of_a_hundred_and_never_as_a_whole() {
    let mock = aws();
    let (ids, client) = (mock.backend.add_users(130).await, mock.client_for("aws"));
    let crew = client.create(&group("Crew", &ids[..120])).await.unwrap();
    let id = crew.id.clone().unwrap();
    assert_eq!(mock.backend.members("Crew").await, names(0..120));

    client
        .replace(&Group { display_name: "Watch".into(), members: members(&ids[110..]), ..crew })
        .await
        .unwrap();
    assert_eq!(mock.backend.members("Watch").await, names(110..130));
    client.patch(&id, Group::MEMBERS.remove_values(&ids[110..112])).await.unwrap();
    assert_eq!(client.get::<Group>(&id).await.unwrap().members.len(), 18);
    client.patch(&id, Group::MEMBERS.remove()).await.unwrap();
    assert_eq!(mock.backend.members("Watch").await, names(0..0));
}

#[tokio::test]
async fn a_users_groups_are_found_although_they_show_no_members() {
    let mock = aws();
    let ids = mock.backend.add_users(2).await;
    mock.backend.add_group("Crew", &ids[..1]).await;
    mock.backend.add_group("Watch", &ids[1..]).await;
    let names_only = Projection::new(&Rules::default()).exclude(Group::MEMBERS);
    for profile in ["aws", "standard"] {
        let of_first =
            mock.client_for(profile).list().matching(Group::MEMBERS.get(Member::VALUE).eq(&ids[0]));
        assert_eq!(
            of_first.projected(&names_only).one().await.unwrap().unwrap().display_name,
            "Crew"
        );
    }
}

#[tokio::test]
async fn a_sync_converges_with_or_without_the_profile() {
    for profile in ["aws", "standard"] {
        let mock = aws();
        converge(&mock, profile, &company(0..110, 0..105)).await;
        converge(&mock, profile, &company(2..110, 103..110)).await;
        assert_eq!(mock.backend.members("Crew").await, names(103..110));
        converge(&mock, profile, &company(0..0, 0..0)).await;
        assert_eq!(mock.backend.members("Crew").await, names(0..0));
    }
}

#[tokio::test]
async fn memberships_take_one_request_a_user_however_many_groups_there_are() {
    let mock = aws();
    let ids = mock.backend.add_users(10).await;
    for n in 0..10 {
        mock.backend.add_group(&format!("g{n}"), &ids[n..=n]).await;
    }
    let source = (0..10).map(|n| json!({"displayName": format!("g{n}"), "members": []})).collect();
    let plan = plan(&mock.client_for("aws"), &source, &Default::default()).await.unwrap();
    assert_eq!(plan.changes().len(), 10);
    assert_eq!(mock.log().iter().filter(|sent| sent.path.starts_with("/Groups")).count(), 11);
}

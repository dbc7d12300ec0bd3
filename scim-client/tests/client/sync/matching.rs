use scim_client::sync::{Options, Prune};
use serde_json::json;

use crate::mock::{Mock, refusal};
use crate::values::{company, converge, names, plan, sync};

#[tokio::test]
async fn the_external_id_counts_before_the_name() {
    let mock = Mock::faithful();
    let mut ids = Vec::new();
    for (name, external_id) in [("a", "1"), ("b", "2"), ("c", "3")] {
        ids.push(
            mock.backend.add("/Users", json!({"userName": name, "externalId": external_id})).await,
        );
    }
    ids.push(mock.backend.add("/Users", json!({"userName": "Straße"})).await);
    // Each takes the name of the next, and a newcomer takes the first.
    let source = [("a", "0"), ("b", "1"), ("c", "2"), ("d", "3"), ("STRASSE", "4")];
    let source =
        source.iter().map(|(name, id)| json!({"userName": name, "externalId": id})).collect();
    converge(&mock, "standard", &source).await;
    for (name, id) in ["b", "c", "d", "Straße"].into_iter().zip(ids) {
        assert_eq!(mock.backend.user(name).await["id"], id);
    }
    assert_eq!(mock.backend.user("Straße").await["externalId"], "4");
    assert_eq!(mock.backend.user("a").await["externalId"], "0");
}

#[tokio::test]
async fn what_appears_after_the_plan_is_adopted_on_a_conflict() {
    let mock = Mock::new(|sent, backend| async move {
        if sent.is("POST /Groups") { refusal(409) } else { backend.pass(&sent).await }
    });
    let mut source = company(0..3, 1..3);
    source[0]["active"] = json!(false);
    let plan = plan(&mock.client(), &source, &Options::default()).await.unwrap();
    let ids = mock.backend.add_users(2).await;
    mock.backend.add_group("Crew", &ids).await;
    let report = plan.apply().await;
    assert!(report.failures().is_empty(), "{report:#?}");
    assert_eq!(mock.backend.user("u0").await["active"], false);
    assert_eq!(mock.backend.members("Crew").await, names(1..3));
}

#[tokio::test]
async fn an_account_that_is_anothers_is_never_adopted() {
    let mock = Mock::faithful();
    mock.backend.add("/Users", json!({"userName": "ana", "externalId": "1"})).await;
    let source = json!([{"meta": {"resourceType": "User"}, "externalId": "1", "active": false}, {"userName": "ana", "externalId": "2", "active": true}]);
    let report = sync(&mock.client(), &source).await;
    assert_eq!(report.failures()[0].error().status().unwrap(), 409);
    let ana = mock.backend.user("ana").await;
    assert_eq!((&ana["externalId"], &ana["active"]), (&json!("1"), &json!(false)));
}

#[tokio::test]
async fn an_ambiguous_match_is_a_failure_and_its_candidates_are_not_touched() {
    let mock = Mock::faithful();
    let ids = mock.backend.add_users(2).await;
    mock.backend.add_group("Crew", &ids).await;
    mock.backend.add_group("Twin", &ids).await;
    mock.backend.add_group("Twin", &ids).await;
    let source = json!([
        {"id": "0", "userName": "u0"}, {"id": "1", "userName": "u1", "title": "A"}, {"userName": "U1"},
        {"displayName": "Crew", "members": ["0", "1"]}, {"displayName": "Twin", "members": []},
    ]);
    let options = Options::default().with_prune(Prune::Delete).with_prune_limit(100);
    let report = plan(&mock.client(), &source, &options).await.unwrap().apply().await;
    let failed: Vec<_> = report.failures().iter().map(|failure| failure.name().unwrap()).collect();
    assert_eq!(failed, ["u1", "U1", "Twin"]);
    assert!(mock.writes().is_empty());
}

#[tokio::test]
async fn groups_of_one_name_are_told_apart_by_their_external_ids() {
    let mock = Mock::faithful();
    let source = json!([{"displayName": "Crew", "externalId": "1"}, {"displayName": "Crew", "externalId": "2"}]);
    converge(&mock, "standard", &source).await;
    assert_eq!(mock.backend.all("/Groups").await.len(), 2);
}

#[tokio::test]
async fn a_member_that_the_source_lacks_is_a_failure_and_nobody_is_removed() {
    let mock = Mock::faithful();
    converge(&mock, "standard", &company(0..3, 0..3)).await;
    // The file has lost u2, and "2" could now mean anyone.
    let report = sync(&mock.client(), &company(0..2, 1..3)).await;
    assert!(report.failures()[0].to_string().contains(r#""2" is the id of nothing"#));
    for members in [json!(["u0", "u1", "u2"]), json!([{"display": "u0"}]), json!({})] {
        let mut source = company(0..3, 0..0);
        source[3]["members"] = members;
        assert!(!sync(&mock.client(), &source).await.failures().is_empty());
    }
    assert_eq!(mock.backend.members("Crew").await, names(0..3));
}

#[tokio::test]
async fn a_leavers_second_account_is_a_failure() {
    let mock = Mock::faithful();
    for name in ["ana", "ana2"] {
        mock.backend.add("/Users", json!({"userName": name, "externalId": "1"})).await;
    }
    let leaver = json!({"userName": "ana", "externalId": "1", "active": false});
    let report = sync(&mock.client(), &leaver).await;
    assert!(report.failures()[0].to_string().contains("still active"));
    assert_eq!(mock.backend.user("ana").await["active"], false);
}

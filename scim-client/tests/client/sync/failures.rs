//! A run that is cut short, raced or refused.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scim_client::ErrorKind;
use scim_client::sync::{Action, Options};
use serde_json::{Value, json};

use crate::mock::{Backend, Mock, answer, lost, refusal};
use crate::values::{ENTERPRISE, company, converge, names, plan, sync};

async fn seed(backend: &Backend) -> Value {
    let ids = backend.add_users(3).await;
    backend.add_group("Crew", &ids[..2]).await;
    let mut source = company(0..5, 1..5);
    source[0]["active"] = json!(false);
    source[1][ENTERPRISE] = json!({"manager": {"value": "4"}});
    source[2]["title"] = json!("Pilot");
    source.as_array_mut().unwrap().push(json!({"displayName": "Watch", "members": ["3"]}));
    source
}

async fn check(backend: &Backend) {
    assert_eq!((backend.all("/Users").await.len(), backend.all("/Groups").await.len()), (5, 2));
    assert_eq!(backend.user("u0").await["active"], false);
    assert_eq!(
        backend.user("u1").await[ENTERPRISE]["manager"]["value"],
        backend.user("u4").await["id"]
    );
    assert_eq!(
        (backend.members("Crew").await, backend.members("Watch").await),
        (names(1..5), names(3..4))
    );
}

#[tokio::test(start_paused = true)]
async fn a_run_that_is_cut_off_at_any_write_is_finished_by_the_next() {
    for cut in 1.. {
        let writes = Arc::new(AtomicUsize::new(0));
        let dying = Mock::new(move |sent, backend| {
            let before = writes.fetch_add(usize::from(sent.method != "GET"), Ordering::Relaxed);
            async move { if before < cut { backend.pass(&sent).await } else { lost() } }
        });
        let source = seed(&dying.backend).await;
        let report = sync(&dying.client(), &source).await;
        converge(&Mock::faithful().over(dying.backend.clone()), "standard", &source).await;
        check(&dying.backend).await;
        if report.failures().is_empty() {
            return assert!(cut > 6);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn one_run_is_enough_when_the_first_write_of_each_kind_loses_its_reply() {
    for is_carried_out in [true, false] {
        let mock = Mock::new(move |sent, backend| async move {
            let is_lost = sent.method != "GET" && sent.nth == 0;
            let reply = if is_lost && !is_carried_out { lost() } else { backend.pass(&sent).await };
            if is_lost { lost() } else { reply }
        });
        converge(&mock, "standard", &seed(&mock.backend).await).await;
        check(&mock.backend).await;
    }
}

#[tokio::test]
async fn a_resource_that_changed_since_the_plan_is_compared_again() {
    let mock = Mock::faithful();
    let id = &mock.backend.add_users(1).await[0];
    let source = json!([{"userName": "u0", "title": "Pilot", "locale": "nb"}]);
    let plan = plan(&mock.client(), &source, &Options::default()).await.unwrap();
    mock.backend
        .call(&format!("PUT /Users/{id}"), json!({"userName": "u0", "title": "Pilot"}))
        .await;
    assert!(plan.apply().await.failures().is_empty());
    assert_eq!(
        mock.writes().iter().map(|sent| sent.operations().len()).collect::<Vec<_>>(),
        [2, 1]
    );
}

#[tokio::test]
async fn a_deactivation_that_the_server_ignores_is_a_failure() {
    let mock = Mock::bare(|mut sent, backend| async move {
        if sent.method == "POST" {
            sent.body["active"] = json!(true);
        }
        if sent.method == "PATCH" { answer(204, Value::Null) } else { backend.pass(&sent).await }
    });
    mock.backend.add_users(1).await;
    let source =
        json!([{"userName": "u0", "active": false}, {"userName": "u1", "active": "False"}]);
    let report = sync(&mock.client(), &source).await;
    let kinds: Vec<_> = report.failures().iter().map(|failure| failure.error().kind()).collect();
    assert_eq!(kinds, [ErrorKind::NotApplied; 2]);
}

#[tokio::test]
async fn each_failure_is_named_and_stops_nothing_else() {
    let mock = Mock::bare(|sent, backend| async move {
        let is_refused = sent.body["userName"] == "u2" || sent.body.to_string().contains("title");
        if is_refused { refusal(400) } else { backend.pass(&sent).await }
    });
    mock.backend.add_users(1).await;
    let mut source = company(0..4, 1..4);
    (source[0]["active"], source[0]["title"]) = (json!(false), json!("Retired"));
    let report = sync(&mock.client(), &source).await;
    let failed: Vec<_> =
        report.failures().iter().map(|f| (f.name().unwrap(), f.action().unwrap())).collect();
    assert_eq!(
        failed,
        [("u0", Action::Update), ("u2", Action::Create), ("Crew", Action::AddMembers)]
    );
    assert_eq!(mock.backend.user("u0").await["active"], false);
    assert_eq!(mock.backend.members("Crew").await, ["u1", "u3"]);
}

#[tokio::test(start_paused = true)]
async fn a_run_gives_up_on_a_server_that_stays_down() {
    let mock = Mock::bare(|sent, backend| async move {
        if sent.method == "GET" { backend.pass(&sent).await } else { refusal(429) }
    });
    assert_eq!(sync(&mock.client(), &company(0..200, 0..0)).await.failures().len(), 201);
    assert!(mock.writes().len() < 100);
}

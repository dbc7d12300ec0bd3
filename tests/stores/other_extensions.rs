//! A field marked `other_extensions`, from the request to each store and its events.

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_runtime::{OtherExtensions, diff};
use scim_tests::{Client, Database, TOKEN, patch_request};
use serde_json::{Value, json};

const CONTOSO: &str = "urn:ietf:params:scim:schemas:extension:Contoso:2.0:User";
const OKTA: &str = "urn:okta:app:1.0:user:custom";
const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

#[derive(Debug, Clone, PartialEq, ScimResource)]
struct Account {
    #[scim(flatten)]
    user: User,
    #[scim(other_extensions)]
    others: OtherExtensions,
}

fn serving(store: impl Handler<Account>, rules: Rules) -> Client {
    let service = Service::builder(BearerToken::new(TOKEN)).rules(rules).resource::<Account>(store);
    Client::new(service.build().unwrap())
}

fn ana() -> Value {
    json!({
        "schemas": [User::SCHEMA, CONTOSO, OKTA],
        "userName": "ana",
        CONTOSO: {"floor": 3, "tags": ["a"], "desk": {"row": "B", "seat": 1}},
        OKTA: {"team": "Tools"},
    })
}

fn operation(op: &str, path: String, value: Value) -> Value {
    json!({"op": op, "path": path, "value": value})
}

async fn kept_and_patched(store: impl Handler<Account> + ChangeLog) {
    let mut consumer = store.consumer("test").await.unwrap();
    let client = serving(store, Rules::default());
    let path = format!("/Users/{}", client.create("/Users", ana()).await);
    let shown = client.get(&path).await.body;
    assert!(["schemas", CONTOSO, OKTA].iter().all(|key| shown[key] == ana()[key]), "{shown}");
    assert_eq!(client.put(&path, shown.clone()).await.body, shown);

    let operations = json!([
        operation("add", format!("{CONTOSO}:TAGS"), json!(["A", "b"])),
        operation("add", format!("{CONTOSO}:tags"), Value::Null),
        operation("replace", format!("{}:desk.ROW", CONTOSO.to_uppercase()), json!("C")),
        operation("add", CONTOSO.into(), json!({"wing": "east"})),
        {"op": "replace", "value": {format!("{CONTOSO}:floor"): null, "title": "Lead"}},
        {"op": "remove", "path": OKTA},
    ]);
    assert_eq!(client.patch(&path, operations).await.status, 200);
    let shown = client.get(&path).await.body;
    let contoso = json!({"tags": ["a", "b"], "desk": {"row": "C", "seat": 1}, "wing": "east"});
    assert_eq!((&shown[CONTOSO], &shown[OKTA]), (&contoso, &Value::Null));
    assert_eq!(shown["schemas"], json!([User::SCHEMA, CONTOSO]));

    client.put(&path, json!({"userName": "ana"})).await;
    assert_eq!(client.get(&path).await.body["schemas"], json!([User::SCHEMA]));

    let events = consumer.try_next_batch().await.unwrap();
    let shown: Vec<_> =
        events.iter().map(|event| event.after().unwrap()[CONTOSO].clone()).collect();
    assert_eq!(shown, [ana()[CONTOSO].clone(), contoso, Value::Null]);
}

#[tokio::test]
async fn they_are_kept_and_patched_in_memory() {
    kept_and_patched(MemoryStore::new()).await;
}

#[tokio::test]
async fn they_are_kept_and_patched_on_sqlite() {
    let database = Database::sqlite().await;
    kept_and_patched(database.open().await).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn they_are_kept_and_patched_on_postgres() {
    let database = Database::postgres().await;
    kept_and_patched(database.open().await).await;
}

#[tokio::test]
async fn they_are_projected() {
    let client = serving(MemoryStore::new(), Rules::rfc());
    let path = format!("/Users/{}", client.create("/Users", ana()).await);
    for (query, contoso, has_okta) in [
        ("attributes=userName".into(), Value::Null, false),
        (format!("attributes={CONTOSO}:desk.row,{OKTA}"), json!({"desk": {"row": "B"}}), true),
        (
            format!("excludedAttributes={CONTOSO}:desk,{OKTA}"),
            json!({"floor": 3, "tags": ["a"]}),
            false,
        ),
    ] {
        let shown = client.get(&format!("{path}?{query}")).await.body;
        assert_eq!((&shown[CONTOSO], shown[OKTA].is_object()), (&contoso, has_okta), "{query}");
        assert_eq!(shown["schemas"].as_array().unwrap().contains(&OKTA.into()), has_okta);
    }
    assert!(!client.get("/Schemas").await.body.to_string().contains("otherExtensions"));
}

#[tokio::test]
async fn filters_misspellings_and_excess_are_refused() {
    let client = serving(MemoryStore::new(), Rules::default());
    let path = format!("/Users/{}", client.create("/Users", ana()).await);
    for filter in [format!("{CONTOSO}:floor eq 3"), format!("schemas eq \"{CONTOSO}\"")] {
        let reply = client.get(&format!("/Users?filter={filter}")).await;
        assert_eq!(reply.outcome(), (400, "invalidFilter"));
        assert!(reply.detail().contains("does not declare"), "{}", reply.body);
    }
    let half = json!("x".repeat(40_000));
    for (target, value, outcome) in [
        (format!("{ENTERPRISE}:departmnet"), json!("x"), (400, "invalidPath")),
        (ENTERPRISE.replace("User", "department"), json!("x"), (400, "invalidPath")),
        (format!("{}:activ", User::SCHEMA), json!(false), (400, "invalidPath")),
        ("otherExtensions".into(), json!("{}"), (400, "invalidPath")),
        (format!("{CONTOSO}:tags[value eq \"a\"]"), json!("b"), (400, "invalidFilter")),
        (format!("{CONTOSO}:one"), half.clone(), (200, "")),
        (format!("{CONTOSO}:two"), half, (413, "")),
    ] {
        let reply = client.patch(&path, json!([operation("add", target.clone(), value)])).await;
        assert_eq!(reply.outcome(), outcome, "{target}");
    }
    let large = json!({"userName": "bo", CONTOSO: {"note": "x".repeat(70_000)}});
    assert_eq!(client.post("/Users", large).await.status, 413);
}

#[test]
fn a_diff_carries_them_over_the_wire() {
    let states = [
        ana(),
        json!({"userName": "ana"}),
        json!({"userName": "ana", CONTOSO: {"desk": {"seat": 2}, "tags": ["b"]}}),
        json!({"userName": "ana", OKTA: {"address": {"city": "Oslo"}}}),
    ];
    let states = states.map(|json| serde_json::from_value::<Account>(json).unwrap());
    for (old, new) in states.iter().flat_map(|old| states.iter().map(move |new| (old, new))) {
        let (sent, mut patched) = (serde_json::to_vec(&diff(old, new)).unwrap(), old.clone());
        Patch::from_json(&sent, &Rules::default()).unwrap().apply(&mut patched).unwrap();
        assert_eq!(json!(patched), json!(new));
    }
}

#[test]
fn the_patch_enum_has_them() {
    let request =
        patch_request(json!([operation("add", format!("{CONTOSO}:desk.row"), json!("B"))]));
    let patch = Patch::<Account>::from_json(request.to_string().as_bytes(), &Rules::default());
    let changes = patch.unwrap().changes().unwrap();
    let [AccountPatch::Others(change)] = &changes[..] else { panic!("{changes:?}") };
    assert_eq!((change.urn(), change.attribute()), (CONTOSO, Some("desk.row")));
    let mut others = OtherExtensions::default();
    assert!(change.apply(&mut others).unwrap());
    assert_eq!(others.get(CONTOSO, "desk"), Some(&json!({"row": "B"})));
}

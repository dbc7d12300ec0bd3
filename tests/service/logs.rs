//! What reaches the log, and what reaches neither it nor an error.

use std::cell::RefCell;
use std::io;
use std::sync::Once;

use scim_runtime::message::BulkRequest;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_runtime::{Error, Result};
use scim_tests::{TOKEN, bulk_request};
use serde_json::json;
use tracing_subscriber::filter::LevelFilter;

use crate::setup::{bulk_patch, bulk_post, directory, place, replace, serve, serving};

const SECRET: &str = "hunter2";

thread_local!(static LOG: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// One subscriber for the process, since `tracing` caches whether anyone listens.
struct ThreadLog;

impl io::Write for ThreadLog {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.with_borrow_mut(|log| log.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// All that is logged while `work` runs.
pub async fn logged(work: impl Future<Output = ()>) -> String {
    static LISTEN: Once = Once::new();
    LISTEN.call_once(|| {
        tracing_subscriber::fmt()
            .with_max_level(LevelFilter::TRACE)
            .with_writer(|| ThreadLog)
            .init();
    });
    LOG.take();
    work.await;
    String::from_utf8(LOG.take()).unwrap()
}

#[derive(Debug)]
struct QueryFailed(io::Error);

impl std::fmt::Display for QueryFailed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the query failed")
    }
}

impl std::error::Error for QueryFailed {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0)
    }
}

/// Fails with a cause that repeats the client's text.
struct Broken;

impl Handler<User> for Broken {
    async fn get(&self, context: &Context, id: &str) -> Result<Option<User>> {
        Err(Error::internal(format!("no row {id} for {context:?}")))
    }

    async fn delete(&self, _: &Context, _: &str, _: Option<&str>) -> Result<()> {
        Err(Error::internal(QueryFailed(io::Error::other("disk full"))))
    }
}

#[tokio::test]
async fn a_request_has_a_span_with_its_method_path_and_status_but_not_its_query() {
    let log =
        logged(async { _ = directory().get(r#"/Users?filter=userName eq "private""#).await }).await;
    assert!(
        log.contains(r#"scim{method=GET path="/Users" status=200}"#) && !log.contains("private"),
        "{log}"
    );
}

#[tokio::test]
async fn the_cause_of_a_500_goes_to_the_log_whole_and_not_to_the_client() {
    let client = serve(Service::builder(Open).resource(Broken));
    let log = logged(async {
        let reply = client.bulk(json!([7, {"method": "DELETE", "path": "/Users/1"}])).await;
        assert_eq!(reply.body["Operations"][1]["response"]["detail"], "internal error");
    });
    let log = log.await;
    assert!(
        log.contains("bulk_operation{index=1}") && log.contains("the query failed: disk full"),
        "{log}"
    );
}

#[tokio::test]
async fn a_clients_text_cannot_start_a_line_of_the_log() {
    let log = logged(async {
        serve(Service::builder(Open).resource(Broken)).get("/Users/a%0AFORGED%1B").await;
        directory().create("/Users", json!({"userName": "a", "b\r\nFORGED\u{1b}": 1})).await;
    });
    let log = log.await;
    assert_eq!(log.matches("\\nFORGED").count(), 2, "{log}");
    assert!(!log.contains("\nFORGED") && !log.contains(['\r', '\u{1b}']), "{log}");
}

#[derive(Debug, Clone, ScimResource)]
#[scim(schema = "urn:example:Login")]
struct Login {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(min_length = 20)]
    password: Option<Password>,
    #[scim(write_only, pattern = "[0-9]+")]
    pin: Option<String>,
    #[scim(write_only)]
    seed: Option<u8>,
    #[scim(returned = "never")]
    expires: Option<DateTime>,
    keys: Vec<Key>,
}

#[derive(Debug, Clone, ScimComplex)]
struct Key {
    name: Option<String>,
    #[scim(write_only)]
    material: Option<Binary>,
}

#[tokio::test]
async fn a_secret_that_is_refused_is_in_neither_the_error_nor_the_log() {
    let secret = format!("{SECRET}!");
    let log = logged(async {
        for rules in [Rules::interop(), Rules::scim_sdk()] {
            let client = serving::<Login>(rules);
            let path = place(&client, "/Logins", json!({})).await;
            let mut replies = vec![
                client.get(&format!("/Logins?filter=password eq \"{secret}\"")).await,
                client.get(&format!("/Logins?filter=pin eq {secret}")).await,
                client.patch(&path, json!([{"op": "remove", "path": "pin", "value": {"a": secret}}])).await,
                client.patch(&path, json!([{"op": "remove", "path": format!("keys[material eq \"{secret}\"]")}])).await,
                client.patch(&path, json!([{"op": "remove", "path": format!("keyz[material eq \"{secret}\"]")}])).await,
                client.patch(&path, json!([{"op": "remove", "path": format!("pin eq \"{secret}\"")}])).await,
                client.patch(&path, json!([{"op": "remove", "path": format!("pin={secret}")}])).await,
                client.patch(&path, json!([{"op": "add", "value": secret}])).await,
                client.send("POST", "/Logins", format!(r#"{{"password": "{secret}", "PASSWORD": "{secret}"}}"#)).await,
                client.send("POST", "/Logins", format!(r#"{{"password": {secret}}}"#)).await,
                client.post("/Logins", json!(secret)).await,
            ];
            for body in [
                json!({"password": secret}),
                json!({"password": [secret, secret]}),
                json!({"password": {"value": secret}}),
                json!({"pin": secret}),
                json!({"seed": secret}),
                json!({"expires": secret}),
                json!({"keys": [{"material": secret}]}),
                json!({"keys": [json!({"material": secret}).to_string()]}),
                json!({"keys": format!(r#"{{"material": "{secret}""#)}),
            ] {
                let add = json!([{"op": "add", "value": body}]);
                replies.push(client.post("/Logins", body.clone()).await);
                replies.push(client.put(&path, body.clone()).await);
                replies.push(client.patch(&path, add.clone()).await);
                replies.push(
                    client
                        .bulk(json!([bulk_post("l", "/Logins", body), bulk_patch(&path, add)]))
                        .await,
                );
            }
            let texts: Vec<_> = replies.iter().map(|reply| reply.body.to_string()).collect();
            let wrong: Vec<_> = texts
                .iter()
                .filter(|text| !text.contains("detail") || text.contains(SECRET))
                .collect();
            assert!(wrong.is_empty(), "{wrong:#?}");
        }
        let filtered = format!("password[value eq \"{secret}\"]");
        directory()
            .create("/Users", json!({"userName": "a", "passwort": secret, filtered: 1}))
            .await;
    });
    let log = log.await;
    assert!(log.contains("passwort") && !log.contains(SECRET), "{log}");
}

#[tokio::test]
async fn tokens_stay_out_of_errors_the_log_and_debug() {
    let builder = Service::builder(BearerToken::new(TOKEN)).resource(Broken);
    let mut printed = format!("{builder:?} {:?}", BearerToken::new(TOKEN));
    let client = serve(builder);
    let log = logged(async {
        let wrong = client.with("Authorization", &format!("Bearer {SECRET}")).get("/Users/1").await;
        printed += &format!("{:?} {wrong:?} {:?}", client.service, client.get("/Users/1").await);
    });
    let all = log.await + &printed;
    assert!(all.contains("Context") && !all.contains(TOKEN) && !all.contains(SECRET), "{all}");
}

#[test]
fn debug_of_a_request_shows_no_secret() {
    let rules = Rules::default();
    let operations = json!([
        bulk_post("u", "/Users", json!({"userName": "a", "password": SECRET})),
        bulk_patch("/Logins/1", replace("pin", "424242"))
    ]);
    let request =
        BulkRequest::from_json(bulk_request(operations).to_string().as_bytes(), &rules).unwrap();
    let user: User = request.operations()[0].resource(&rules, |_| None).unwrap();
    let patch: Patch<Login> = request.operations()[1].patch(&rules, |_| None).unwrap();
    let printed = format!("{request:?} {user:?} {patch:?}");
    assert!(!printed.contains(SECRET) && !printed.contains("424242"), "{printed}");
}

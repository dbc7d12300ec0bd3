//! Requests to a service around the store under test.

use http::Request;
use http::request::Parts;
use serde_json::{Value, json};

use crate::error::Result;
use crate::model::{Group, User};
use crate::service::{Authenticator, Endpoint, Handler, Identity, Service};

/// A store of users and groups whose clones share their data.
pub(super) trait Subject: Handler<User> + Handler<Group> + Clone {}

impl<S: Handler<User> + Handler<Group> + Clone> Subject for S {}

#[derive(Clone)]
pub(super) struct Client {
    pub check: &'static str,
    service: Service,
    tenant: Tenant,
}

#[derive(Clone, Default)]
struct Tenant(String);

struct ByExtension;

impl Authenticator for ByExtension {
    async fn authenticate(&self, request: &Parts) -> Result<Identity> {
        let Tenant(tenant) = request.extensions.get().cloned().unwrap_or_default();
        Ok(Identity::new("store suite").with_tenant(tenant))
    }
}

impl Client {
    pub fn new(check: &'static str, store: &impl Subject) -> Self {
        let service = Service::builder(ByExtension)
            .resource::<User>(store.clone())
            .endpoint(Endpoint::<Group>::new(store.clone()).unique(Group::DISPLAY_NAME));
        Self {
            check,
            service: service.build().expect("a valid service"),
            tenant: Tenant::default(),
        }
    }

    pub fn of_tenant(&self, tenant: &str) -> Self {
        Self { tenant: Tenant(tenant.into()), ..self.clone() }
    }

    /// The status and the body. `line` is a method and a path.
    pub async fn send(&self, line: &str, body: &Value) -> (u16, Value) {
        let (method, path) = line.split_once(' ').expect("a method and a path");
        let request = Request::builder().method(method).uri(path).extension(self.tenant.clone());
        let body = if body.is_null() { String::new() } else { body.to_string() };
        let reply = self.service.handle(request.body(body).expect("a valid request")).await;
        (reply.status().as_u16(), serde_json::from_str(reply.body()).unwrap_or_default())
    }

    pub async fn expect(&self, status: u16, line: &str, body: Value) -> Value {
        let (found, reply) = self.send(line, &body).await;
        let (sent, got) = (body.to_string(), reply.to_string());
        assert_eq!(found, status, "{}: {line} {sent:.300} gave {got:.300}", self.check);
        reply
    }

    pub async fn get(&self, path: &str) -> Value {
        self.expect(200, &format!("GET {path}"), Value::Null).await
    }

    pub async fn delete(&self, path: &str) {
        self.expect(204, &format!("DELETE {path}"), Value::Null).await;
    }

    pub async fn patch(&self, status: u16, path: &str, operation: Value) -> Value {
        self.expect(status, &format!("PATCH {path}"), json!({"Operations": [operation]})).await
    }

    pub async fn create(&self, endpoint: &str, body: Value) -> Created {
        let reply = self.expect(201, &format!("POST {endpoint}"), body).await;
        let id = reply["id"].as_str().expect("an id").to_owned();
        Created { path: format!("{endpoint}/{id}"), id }
    }

    pub async fn user(&self, name: &str) -> Created {
        self.create("/Users", json!({"userName": name})).await
    }

    pub async fn group(&self, name: &str, members: &[&str]) -> Created {
        self.create("/Groups", json!({"displayName": name, "members": references(members)})).await
    }

    pub async fn search(&self, endpoint: &str, request: Value) -> Value {
        self.expect(200, &format!("POST {endpoint}/.search"), request).await
    }
}

pub(super) struct Created {
    pub id: String,
    pub path: String,
}

pub(super) fn references(ids: &[impl AsRef<str>]) -> Value {
    ids.iter().map(|id| json!({"value": id.as_ref()})).collect()
}

pub(super) fn replace(path: &str, value: impl Into<Value>) -> Value {
    json!({"op": "replace", "path": path, "value": value.into()})
}

pub(super) fn add_member(id: &str) -> Value {
    json!({"op": "add", "path": "members", "value": references(&[id])})
}

/// The text under `key` in each element of a list, which may be missing.
pub(super) fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array()
        .into_iter()
        .flatten()
        .map(|item| item[key].as_str().unwrap_or_default())
        .collect()
}

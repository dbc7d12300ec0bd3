//! A transport that hands each request to a quirk, which may pass it on to an in-memory service.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use http::{HeaderMap, Request, Response};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use scim_client::{Client, ClientBuilder, Transport, TransportError};
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use serde_json::{Value, json};
use tokio::time::Instant;

pub const BASE: &str = "https://example.com/scim";

#[derive(Clone)]
pub struct Sent {
    pub method: String,
    pub path: String,
    pub query: BTreeMap<String, String>,
    pub headers: HeaderMap,
    pub body: Value,
    /// How many requests with this method and endpoint came before.
    pub nth: usize,
    pub at: Instant,
}

impl Sent {
    /// Whether it is like `GET /Users`, or with a trailing slash on one of those resources.
    pub fn is(&self, line: &str) -> bool {
        self.line() == line
    }

    pub fn line(&self) -> String {
        let end = self.path[1..].find('/').map_or(self.path.len(), |slash| slash + 2);
        format!("{} {}", self.method, &self.path[..end])
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.query.get(name).map(String::as_str)
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.parameter(name)?.parse().ok()
    }

    pub fn without(mut self, parameters: &[&str]) -> Self {
        self.query.retain(|name, _| !parameters.contains(&name.as_str()));
        self
    }

    pub fn operations(&self) -> &[Value] {
        self.body["Operations"].as_array().map_or(&[], Vec::as_slice)
    }
}

pub struct Answer {
    /// 0 loses the reply.
    pub status: u16,
    pub headers: HeaderMap,
    /// A string is sent as plain text.
    pub body: Value,
}

pub fn answer(status: u16, body: Value) -> Answer {
    Answer { status, headers: HeaderMap::new(), body }
}

pub fn refusal(status: u16) -> Answer {
    answer(status, json!({"detail": "not here"}))
}

pub fn lost() -> Answer {
    answer(0, Value::Null)
}

impl Answer {
    pub fn with(mut self, name: &'static str, value: &str) -> Self {
        self.headers.insert(name, value.parse().unwrap());
        self
    }

    /// Changes the resource in the body, or each of a list.
    pub fn each(mut self, change: impl Fn(&mut serde_json::Map<String, Value>)) -> Self {
        match self.body.get_mut("Resources").and_then(Value::as_array_mut) {
            Some(all) => all.iter_mut().filter_map(Value::as_object_mut).for_each(change),
            None => self
                .body
                .as_object_mut()
                .filter(|one| one.contains_key("id"))
                .into_iter()
                .for_each(change),
        }
        self
    }
}

/// The truth behind the mock.
#[derive(Clone)]
pub struct Backend(Service);

impl Backend {
    pub fn new(rules: Rules) -> Self {
        let store = MemoryStore::new();
        let builder =
            Service::builder(Open).resource::<User>(store.clone()).resource::<Group>(store);
        Self(builder.rules(rules).build().unwrap())
    }

    pub async fn pass(&self, sent: &Sent) -> Answer {
        let pair = |(name, value): (_, &String)| {
            format!("{name}={}", utf8_percent_encode(value, NON_ALPHANUMERIC))
        };
        let query = sent.query.iter().map(pair).collect::<Vec<_>>().join("&");
        self.send(
            &format!("{} {}?{query}", sent.method, sent.path),
            sent.headers.clone(),
            &sent.body,
        )
        .await
    }

    pub async fn call(&self, line: &str, body: Value) -> Value {
        let answer = self.send(line, HeaderMap::new(), &body).await;
        assert!(answer.status < 300, "{line}: {}", answer.body);
        answer.body
    }

    async fn send(&self, line: &str, headers: HeaderMap, body: &Value) -> Answer {
        let (method, uri) = line.split_once(' ').unwrap();
        let body = if body.is_null() { String::new() } else { body.to_string() };
        let mut request = Request::builder().method(method).uri(uri).body(body).unwrap();
        *request.headers_mut() = headers;
        let (head, body) = self.0.handle(request).await.into_parts();
        let body = serde_json::from_str(&body).unwrap_or_default();
        Answer { status: head.status.as_u16(), headers: head.headers, body }
    }

    pub async fn all(&self, endpoint: &str) -> Vec<Value> {
        let list = self.call(&format!("GET {endpoint}?count=1000"), Value::Null).await;
        list["Resources"].as_array().unwrap().clone()
    }

    pub async fn add(&self, endpoint: &str, resource: Value) -> String {
        self.call(&format!("POST {endpoint}"), resource).await["id"].as_str().unwrap().to_owned()
    }

    /// Adds `u0`, `u1` and so on, and gives their ids.
    pub async fn add_users(&self, count: usize) -> Vec<String> {
        let mut ids = Vec::new();
        for n in 0..count {
            let schemas = [User::SCHEMA];
            ids.push(
                self.add(
                    "/Users",
                    json!({"schemas": schemas, "userName": format!("u{n}"), "active": true}),
                )
                .await,
            );
        }
        ids
    }

    pub async fn add_group(&self, name: &str, ids: &[String]) -> String {
        let members: Value = ids.iter().map(|id| json!({"value": id})).collect();
        self.add(
            "/Groups",
            json!({"schemas": [Group::SCHEMA], "displayName": name, "members": members}),
        )
        .await
    }

    /// `null` if there is none.
    pub async fn user(&self, name: &str) -> Value {
        self.all("/Users")
            .await
            .into_iter()
            .find(|user| user["userName"] == name)
            .unwrap_or_default()
    }

    /// The names of a group's members, sorted.
    pub async fn members(&self, group: &str) -> Vec<String> {
        let all = [self.all("/Users").await, self.all("/Groups").await].concat();
        let name = |member: &Value| {
            let own = all.iter().find(|resource| resource["id"] == member["value"]).unwrap();
            own.get("userName").unwrap_or(&own["displayName"]).as_str().unwrap().to_owned()
        };
        let group = all.iter().find(|resource| resource["displayName"] == group).unwrap();
        let mut names: Vec<_> =
            group["members"].as_array().into_iter().flatten().map(name).collect();
        names.sort();
        names
    }
}

type Quirk = dyn Fn(Sent, Backend) -> BoxFuture<'static, Answer> + Send + Sync;

#[derive(Clone)]
pub struct Mock {
    pub backend: Backend,
    quirk: Arc<Quirk>,
    log: Arc<Mutex<Vec<Sent>>>,
}

impl Mock {
    pub fn new<F>(quirk: impl Fn(Sent, Backend) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Answer> + Send + 'static,
    {
        let quirk = Arc::new(move |sent, backend| quirk(sent, backend).boxed());
        Self { backend: Backend::new(Rules::default()), quirk, log: Arc::default() }
    }

    pub fn faithful() -> Self {
        Self::new(|sent, backend| async move { backend.pass(&sent).await })
    }

    /// A server with no discovery, and so no cursors and no bulk requests.
    pub fn bare<F>(quirk: impl Fn(Sent, Backend) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Answer> + Send + 'static,
    {
        Self::new(move |sent, backend| {
            match ["/Users", "/Groups"].iter().any(|e| sent.path.starts_with(e)) {
                true => quirk(sent, backend).left_future(),
                false => async { refusal(404) }.right_future(),
            }
        })
    }

    pub fn over(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    pub fn builder(&self) -> ClientBuilder {
        Client::builder(BASE).transport(self.clone())
    }

    pub fn client(&self) -> Client {
        self.builder().build().unwrap()
    }

    pub fn client_for(&self, profile: &str) -> Client {
        self.builder().profile(profile.parse().unwrap()).build().unwrap()
    }

    pub fn log(&self) -> Vec<Sent> {
        self.log.lock().unwrap().clone()
    }

    pub fn sent(&self, line: &str) -> Vec<Sent> {
        self.log().into_iter().filter(|sent| sent.is(line)).collect()
    }

    pub fn writes(&self) -> Vec<Sent> {
        self.log().into_iter().filter(|sent| sent.method != "GET").collect()
    }
}

impl Transport for Mock {
    async fn send(
        &self,
        request: Request<Vec<u8>>,
        _: usize,
    ) -> Result<Response<Vec<u8>>, TransportError> {
        assert!(request.uri().to_string().starts_with(&format!("{BASE}/")), "{}", request.uri());
        let decode = |text: &str| {
            percent_decode_str(&text.replace('+', " ")).decode_utf8().unwrap().into_owned()
        };
        let pairs =
            request.uri().query().unwrap_or_default().split('&').filter_map(|p| p.split_once('='));
        let mut sent = Sent {
            method: request.method().to_string(),
            path: request.uri().path()["/scim".len()..].to_owned(),
            query: pairs.map(|(name, value)| (name.to_owned(), decode(value))).collect(),
            headers: request.headers().clone(),
            body: serde_json::from_slice(request.body()).unwrap_or_default(),
            nth: 0,
            at: Instant::now(),
        };
        {
            let (mut log, line) = (self.log.lock().unwrap(), sent.line());
            sent.nth =
                log.iter().rfind(|earlier| earlier.is(&line)).map_or(0, |earlier| earlier.nth + 1);
            log.push(sent.clone());
        }
        let Answer { status, headers, body } = (self.quirk)(sent, self.backend.clone()).await;
        let mut response = Response::new(match body {
            Value::Null => Vec::new(),
            Value::String(text) => text.into_bytes(),
            json => json.to_string().into_bytes(),
        });
        *response.status_mut() =
            status.try_into().map_err(|_| TransportError::Lost("reset".into()))?;
        *response.headers_mut() = headers;
        Ok(response)
    }
}

//! A service on loopback.

use scim_runtime::http::Request;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::Identity;
use serde_json::Value;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

pub struct Server {
    pub url: String,
    pub service: Service,
    runtime: Runtime,
}

impl Server {
    /// Users and groups in memory.
    pub fn start(token: &str) -> Self {
        let store = MemoryStore::new();
        let builder = Service::builder(BearerToken::new(token)).resource::<User>(store.clone());
        Self::of(builder.resource::<Group>(store).build().unwrap())
    }

    pub fn of(service: Service) -> Self {
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let url = format!("http://{}/v2", listener.local_addr().unwrap());
        runtime.spawn(axum::serve(listener, service.clone().into_router("/v2")).into_future());
        Self { url, service, runtime }
    }

    /// Every resource at `endpoint`.
    pub fn all(&self, endpoint: &str) -> Vec<Value> {
        self.send("GET", endpoint, Value::Null)["Resources"].as_array().unwrap().clone()
    }

    /// The body of the reply, which must be a success.
    pub fn send(&self, method: &str, path: &str, body: Value) -> Value {
        let body = if body.is_null() { String::new() } else { body.to_string() };
        let request = Request::builder().method(method).uri(path).body(body).unwrap();
        let reply = self.runtime.block_on(self.service.handle_as(Identity::new("test"), request));
        assert!(reply.status().is_success(), "{}", reply.body());
        reply.body().parse().unwrap()
    }
}

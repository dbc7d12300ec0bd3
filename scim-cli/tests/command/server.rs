//! Users and groups in memory, served on loopback.

use scim_runtime::http::Request;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::service::Identity;
use serde_json::Value;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

pub struct Server {
    pub url: String,
    service: Service,
    runtime: Runtime,
}

impl Server {
    pub fn start(token: &str) -> Self {
        let store = MemoryStore::new();
        let builder = Service::builder(BearerToken::new(token)).resource::<User>(store.clone());
        let service = builder.resource::<Group>(store).build().unwrap();
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let url = format!("http://{}/v2", listener.local_addr().unwrap());
        runtime.spawn(axum::serve(listener, service.clone().into_router("/v2")).into_future());
        Self { url, service, runtime }
    }

    /// Every resource at `endpoint`.
    pub fn all(&self, endpoint: &str) -> Vec<Value> {
        let request = Request::get(endpoint).body([]).unwrap();
        let reply = self.runtime.block_on(self.service.handle_as(Identity::new("test"), request));
        reply.body().parse::<Value>().unwrap()["Resources"].as_array().unwrap().clone()
    }
}

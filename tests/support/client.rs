//! Requests to a service in the same process.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use scim_runtime::http::{HeaderMap, Request};
use scim_runtime::prelude::*;
use serde_json::{Value, json};

/// The token that a new [`Client`] presents.
pub const TOKEN: &str = "test-token-0123456789";

/// Sends requests to a service, with no socket.
#[derive(Clone)]
pub struct Client {
    /// The service.
    pub service: Service,
    headers: Vec<(String, String)>,
}

/// A service's answer.
#[derive(Debug, Clone)]
pub struct Reply {
    /// The status.
    pub status: u16,
    /// The headers.
    pub headers: HeaderMap,
    /// The body; `null` if there is none.
    pub body: Value,
}

impl Client {
    /// A client with [`TOKEN`], for the host `scim.test`.
    pub fn new(service: Service) -> Self {
        Self { service, headers: Vec::new() }
            .with("Host", "scim.test")
            .with("Authorization", &format!("Bearer {TOKEN}"))
    }

    /// A client of a fresh, full directory in memory.
    pub fn directory(rules: Rules) -> Self {
        Self::new(
            directory::full(BearerToken::new(TOKEN), &MemoryStore::new())
                .rules(rules)
                .build()
                .expect("a valid service"),
        )
    }

    /// The same client with a header set, or removed if `value` is empty.
    #[must_use]
    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.retain(|(other, _)| !other.eq_ignore_ascii_case(name));
        client.headers.extend((!value.is_empty()).then(|| (name.to_owned(), value.to_owned())));
        client
    }

    /// Sends any bytes. What a URL cannot hold is percent-encoded.
    pub async fn send(&self, method: &str, path: &str, body: impl AsRef<[u8]> + Send) -> Reply {
        const ILLEGAL: &AsciiSet =
            &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'<').add(b'>').add(b'\\').add(b'`');
        let request =
            Request::builder().method(method).uri(utf8_percent_encode(path, ILLEGAL).to_string());
        let request =
            self.headers.iter().fold(request, |request, (name, value)| request.header(name, value));
        let (head, body) =
            self.service.handle(request.body(body).expect("a valid request")).await.into_parts();
        let body = if body.is_empty() {
            Value::Null
        } else {
            serde_json::from_str(&body).expect("a JSON reply")
        };
        Reply { status: head.status.as_u16(), headers: head.headers, body }
    }

    /// GET.
    pub async fn get(&self, path: &str) -> Reply {
        self.send("GET", path, []).await
    }

    /// DELETE.
    pub async fn delete(&self, path: &str) -> Reply {
        self.send("DELETE", path, []).await
    }

    /// POST.
    pub async fn post(&self, path: &str, body: Value) -> Reply {
        self.send("POST", path, body.to_string()).await
    }

    /// PUT.
    pub async fn put(&self, path: &str, body: Value) -> Reply {
        self.send("PUT", path, body.to_string()).await
    }

    /// PATCH with an array of operations.
    pub async fn patch(&self, path: &str, operations: Value) -> Reply {
        self.send("PATCH", path, patch_request(operations).to_string()).await
    }

    /// POST to `/Bulk` with an array of operations.
    pub async fn bulk(&self, operations: Value) -> Reply {
        self.post("/Bulk", bulk_request(operations)).await
    }

    /// Creates a resource and returns its id.
    pub async fn create(&self, path: &str, body: Value) -> String {
        let reply = self.post(path, body).await;
        assert_eq!(reply.status, 201, "{}", reply.body);
        reply.body["id"].as_str().expect("an id").to_owned()
    }
}

impl Reply {
    /// A header's value.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The status and the `scimType`, which is empty if there is none.
    pub fn outcome(&self) -> (u16, &str) {
        (self.status, self.body["scimType"].as_str().unwrap_or_default())
    }

    /// An error's `detail`.
    pub fn detail(&self) -> &str {
        self.body["detail"].as_str().unwrap_or_default()
    }
}

/// A `PatchOp` message around an array of operations.
pub fn patch_request(operations: Value) -> Value {
    json!({"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": operations})
}

/// A `BulkRequest` message around an array of operations.
pub fn bulk_request(operations: Value) -> Value {
    json!({"schemas": ["urn:ietf:params:scim:api:messages:2.0:BulkRequest"], "Operations": operations})
}

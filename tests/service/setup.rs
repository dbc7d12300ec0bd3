//! Short ways to make a service and to read its replies.

use scim_runtime::prelude::*;
use scim_runtime::service::ServiceBuilder;
use scim_tests::{Client, Reply};
use serde_json::{Value, json};

pub fn serve(builder: ServiceBuilder) -> Client {
    Client::new(builder.build().unwrap())
}

/// One type, in memory.
pub fn serving<R: ScimResource>(rules: Rules) -> Client {
    serve(Service::builder(Open).rules(rules).resource::<R>(MemoryStore::new()))
}

pub fn directory() -> Client {
    Client::directory(Rules::default())
}

/// Creates a resource and returns its path.
pub async fn place(client: &Client, endpoint: &str, body: Value) -> String {
    format!("{endpoint}/{}", client.create(endpoint, body).await)
}

pub fn replace(path: &str, value: impl Into<Value>) -> Value {
    json!([{"op": "replace", "path": path, "value": value.into()}])
}

pub fn bulk_post(bulk_id: &str, path: &str, data: Value) -> Value {
    json!({"method": "POST", "bulkId": bulk_id, "path": path, "data": data})
}

pub fn bulk_patch(path: &str, operations: Value) -> Value {
    json!({"method": "PATCH", "path": path, "data": {"Operations": operations}})
}

pub trait Contents {
    /// One member of each resource or bulk result, as text; empty where it has none.
    fn each(&self, member: &str) -> Vec<String>;
    /// The names in `errors.fieldErrors`.
    fn faulty(&self) -> Vec<String>;
}

impl Contents for Reply {
    fn each(&self, member: &str) -> Vec<String> {
        let list = self.body["Resources"].as_array().or(self.body["Operations"].as_array());
        let list = list.unwrap_or_else(|| panic!("not a list: {}", self.body));
        list.iter().map(|item| item[member].as_str().unwrap_or_default().to_owned()).collect()
    }

    fn faulty(&self) -> Vec<String> {
        let fields = self.body["errors"]["fieldErrors"].as_object();
        let mut names: Vec<_> =
            fields.into_iter().flatten().map(|(name, _)| name.clone()).collect();
        names.sort();
        names
    }
}

/// One member of every resource, read page by page. `query` ends in its last parameter.
pub async fn walk(client: &Client, query: &str, by_cursor: bool, member: &str) -> Vec<String> {
    let (mut all, mut cursor) = (Vec::new(), String::new());
    loop {
        let place = match by_cursor {
            true => format!("cursor={cursor}"),
            false => format!("startIndex={}", all.len() + 1),
        };
        let page = client.get(&format!("{query}&{place}")).await;
        let found = page.each(member);
        assert_eq!(page.body["itemsPerPage"], found.len());
        assert_eq!(page.body["startIndex"].is_null(), by_cursor);
        let is_last = found.is_empty() || (by_cursor && page.body["nextCursor"].is_null());
        all.extend(found);
        if is_last {
            assert_eq!(page.body["totalResults"], all.len(), "{query}");
            return all;
        }
        assert!(all.len() < 1000, "the pages of {query} never end");
        cursor = page.body["nextCursor"].as_str().unwrap_or_default().to_owned();
    }
}

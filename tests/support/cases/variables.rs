//! The `$names` of a case.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use super::syntax::logical_lines;
use crate::Client;

const CONSTANTS: [(&str, &str); 12] = [
    ("User", "urn:ietf:params:scim:schemas:core:2.0:User"),
    ("Group", "urn:ietf:params:scim:schemas:core:2.0:Group"),
    ("Enterprise", "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"),
    ("Device", "urn:example:scim:schemas:2.0:Device"),
    ("Warranty", "urn:example:scim:schemas:extension:2.0:Warranty"),
    ("Settings", "urn:example:scim:schemas:2.0:Settings"),
    ("Features", "urn:gold:params:scim:schemas:extension:url:2.0:ResourceTypeFeatures"),
    ("PatchOp", "urn:ietf:params:scim:api:messages:2.0:PatchOp"),
    ("Bulk", "urn:ietf:params:scim:api:messages:2.0:BulkRequest"),
    ("Search", "urn:ietf:params:scim:api:messages:2.0:SearchRequest"),
    ("base", "http://scim.test"),
    ("ref", "$ref"),
];

pub(super) struct Variables(HashMap<String, String>);

impl Variables {
    pub(super) fn new() -> Self {
        let mut variables = Self(HashMap::new());
        CONSTANTS.iter().for_each(|(name, value)| variables.set(name, value));
        // Random, because a database may outlive the process.
        variables.set("u", &format!("{:012x}", RandomState::new().hash_one(()) >> 16));
        variables
    }

    pub(super) fn set(&mut self, name: &str, value: &str) {
        self.0.insert(name.to_owned(), value.to_owned());
    }

    /// Replaces each `$name` and `${name}`, and creates the fixtures that are new.
    pub(super) async fn fill(&mut self, text: &str, client: &Client) -> String {
        let mut pieces = text.split('$');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let letters = piece.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(piece.len());
            let braced = piece.strip_prefix('{').and_then(|piece| piece.split_once('}'));
            let (name, rest) = braced.unwrap_or(piece.split_at(letters));
            if !name.is_empty() && !self.0.contains_key(name) {
                Box::pin(self.create_fixture(name, client)).await;
            }
            filled.extend([self.0.get(name).map_or("$", String::as_str), rest]);
        }
        filled
    }

    async fn create_fixture(&mut self, name: &str, client: &Client) {
        let fixtures = logical_lines(include_str!("../../cases/fixtures.txt"));
        let fixture = fixtures.iter().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        let request = self.fill(fixture.unwrap_or_else(|| panic!("unknown ${name}")), client).await;
        let (path, body) = request.split_once(' ').expect("a path and a body");
        let id = client.create(path, serde_json::from_str(body).expect("JSON")).await;
        self.set(name, &id);
    }
}

//! Random sets of schemas and resource types.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::attributes::{self, pick};

const NAMES: &[&str] = &[
    "Device",
    "DevicePath",
    "DevicePatchVisitor",
    "Policy",
    "Box",
    "Option",
    "String",
    "Self",
    "Meta",
    "Service",
    "Cost Center",
    "2FA",
    "部屋",
    "match",
    "Me",
];

/// A set that the derive can express exactly.
pub fn sound(rng: &mut Rng) -> Value {
    let (own, other) = ("urn:example:2.0:Own", "https://example.com/scim/other");
    let name = pick(rng, NAMES);
    let schema = |id, name, rng: &mut Rng| {
        json!({"id": id, "name": name, "description": attributes::prose(rng),
            "attributes": attributes::sound(rng, true)})
    };
    json!([
        schema(own, name, rng),
        schema(other, pick(rng, NAMES), rng),
        {"name": name, "endpoint": pick(rng, &["/Devices", "/Policies", "/v1.x"]), "schema": own,
            "schemaExtensions": [{"schema": other, "required": rng.bool()}]},
    ])
}

/// A set in which anything may contradict anything.
pub fn wild(rng: &mut Rng) -> Value {
    let mut ids = [
        "urn:ietf:params:scim:schemas:core:2.0:Group",
        "urn:ietf:params:scim:schemas:core:2.0:User",
        "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User",
        "urn:a:extension:User",
        "urn:b:extension:Group",
        "urn:a.b:Device",
        "urn:c:Device",
        "urn:c:d e",
        "Device",
    ];
    rng.shuffle(&mut ids);
    let schema = |id: &&str| {
        json!({"id": id, "name": pick(rng, NAMES), "description": attributes::markup(rng),
            "attributes": attributes::wild(rng, 2)})
    };
    let mut documents: Vec<_> = ids[..3].iter().map(schema).collect();
    for _ in 0..rng.usize(..3) {
        let endpoint = pick(rng, &["/Devices", "devices", "/Bulk", "/a b", "https://x.test/v2/Y"]);
        documents.push(json!({
            "name": pick(rng, NAMES), "endpoint": endpoint, "schema": pick(rng, &ids[..3]),
            "schemaExtensions": [{"schema": pick(rng, &ids[..4]), "required": rng.bool()}],
        }));
    }
    documents.into()
}

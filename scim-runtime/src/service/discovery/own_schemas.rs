//! The schemas of the discovery documents themselves (RFC 7643 sections 5 to 7), and of the features
//! extension. A table and not derived structs, since a schema nests deeper than a resource may.

use serde_json::{Value, json};

use crate::service::config::{Action, FEATURES_URN};

pub(super) struct OwnSchema {
    pub id: &'static str,
    pub name: &'static str,
    pub description: &'static str,
    pub attributes: fn() -> Vec<Value>,
}

/// In the order of `Discovery::TYPES`.
pub(super) static DISCOVERY: [OwnSchema; 3] = [
    OwnSchema {
        id: "urn:ietf:params:scim:schemas:core:2.0:Schema",
        name: "Schema",
        description: "The attributes of a resource or an extension.",
        attributes: schema,
    },
    OwnSchema {
        id: "urn:ietf:params:scim:schemas:core:2.0:ResourceType",
        name: "ResourceType",
        description: "A type of resource, and where it is served.",
        attributes: resource_type,
    },
    OwnSchema {
        id: "urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig",
        name: "ServiceProviderConfig",
        description: "What the service supports.",
        attributes: config,
    },
];

pub(super) static FEATURES: OwnSchema = OwnSchema {
    id: FEATURES_URN,
    name: "ResourceTypeFeatures",
    description: "How a resource type is served.",
    attributes: features,
};

fn schema() -> Vec<Value> {
    let definition = || {
        vec![
            required(text("name", "The attribute's name.")),
            required(text("type", "Its data type.")),
            required(flag("multiValued", "Whether it holds a list.")),
            text("description", "What it is for."),
            flag("required", "Whether it must be assigned."),
            list(text("canonicalValues", "The values that are suggested.")),
            flag("caseExact", "Whether letter case matters."),
            text("mutability", "Whether and when it can be written."),
            text("returned", "When a reply holds it."),
            text("uniqueness", "Where its values must differ."),
            list(text("referenceTypes", "What a reference may point at.")),
            text("resourceType", "The type of the resource whose id it holds."),
            text("defaultValue", "Its value when none is given, in its own data type."),
            integer("minLength", "The fewest characters."),
            integer("maxLength", "The most characters."),
            text("pattern", "A regular expression that the whole value matches."),
            simple("minimum", "decimal", "The lowest value."),
            simple("maximum", "decimal", "The highest value."),
            simple("multipleOf", "decimal", "What divides the value."),
            integer("minItems", "The fewest values."),
            integer("maxItems", "The most values."),
            simple("notBefore", "dateTime", "The earliest value."),
            simple("notAfter", "dateTime", "The latest value."),
        ]
    };
    let mut attribute = definition();
    attribute.push(list(complex(
        "subAttributes",
        "The parts of a complex attribute.",
        definition(),
    )));
    vec![
        text("name", "The schema's name."),
        text("description", "What the schema is for."),
        required(list(complex("attributes", "The attributes that it defines.", attribute))),
    ]
}

fn resource_type() -> Vec<Value> {
    let extension = vec![
        required(uri("schema", "The extension's URN.")),
        required(flag("required", "Whether each resource must have it.")),
    ];
    vec![
        required(text("name", "The type's name.")),
        text("description", "What the type is for."),
        required(uri("endpoint", "Its path below the base URL.")),
        required(uri("schema", "The URN of its schema.")),
        list(complex("schemaExtensions", "Its extensions.", extension)),
    ]
}

fn config() -> Vec<Value> {
    let capability = |name, description, limits: &[(&str, &str)]| {
        let limits = limits.iter().map(|(name, description)| required(integer(name, description)));
        let parts = [required(flag("supported", "Whether it works."))].into_iter().chain(limits);
        required(complex(name, description, parts.collect()))
    };
    let bulk_limits =
        [("maxOperations", "The most operations."), ("maxPayloadSize", "The most bytes.")];
    let scheme = vec![
        required(text("type", "The kind of scheme.")),
        required(text("name", "Its name.")),
        required(text("description", "How it works.")),
    ];
    let pagination = vec![
        required(flag("cursor", "Whether cursors work.")),
        required(flag("index", "Whether startIndex works.")),
        text("defaultPaginationMethod", "Which of them applies when neither is asked for."),
        integer("defaultPageSize", "The size of a page when no count is given."),
        integer("maxPageSize", "The size of the largest page."),
    ];
    vec![
        capability("patch", "PATCH requests.", &[]),
        capability("bulk", "Bulk requests.", &bulk_limits),
        capability("filter", "Filters.", &[("maxResults", "The most resources in a reply.")]),
        capability("changePassword", "Changing a password.", &[]),
        capability("sort", "Sorting.", &[]),
        capability("etag", "Entity tags.", &[]),
        required(list(complex("authenticationSchemes", "The ways to authenticate.", scheme))),
        complex("pagination", "The ways to page.", pagination),
    ]
}

fn features() -> Vec<Value> {
    let actions = Action::ALL.map(Action::name);
    let control =
        actions.map(|action| flag(&format!("disable{action}"), "Whether the action is refused."));
    let mut authorization = vec![
        list(text("roles", "The roles that any action needs.")),
        flag("useOrOnRoles", "Whether one role of each list is enough."),
    ];
    authorization.extend(actions.map(|action| {
        list(text(&format!("roles{action}"), "The roles that the action needs too."))
    }));
    vec![
        flag("singletonEndpoint", "Whether there is one resource, which needs no id."),
        flag("autoFiltering", "Whether the service filters what its storage returns."),
        flag("autoSorting", "Whether the service sorts what its storage returns."),
        flag("disabled", "Whether the whole type is refused."),
        flag("returnResourcesOnBulk", "Whether a bulk result may hold a resource."),
        complex("endpointControl", "The actions that are refused.", control.into()),
        complex("authorization", "The roles that a client needs.", authorization),
    ]
}

fn simple(name: &str, kind: &str, description: &str) -> Value {
    json!({
        "name": name, "type": kind, "description": description, "multiValued": false,
        "required": false, "mutability": "readOnly", "returned": "default",
    })
}

fn with(mut attribute: Value, key: &str, value: impl Into<Value>) -> Value {
    attribute[key] = value.into();
    attribute
}

fn flag(name: &str, description: &str) -> Value {
    simple(name, "boolean", description)
}

fn integer(name: &str, description: &str) -> Value {
    simple(name, "integer", description)
}

fn text(name: &str, description: &str) -> Value {
    with(with(simple(name, "string", description), "caseExact", false), "uniqueness", "none")
}

fn uri(name: &str, description: &str) -> Value {
    with(with(text(name, description), "type", "reference"), "referenceTypes", ["uri"])
}

fn complex(name: &str, description: &str, parts: Vec<Value>) -> Value {
    with(simple(name, "complex", description), "subAttributes", parts)
}

fn list(attribute: Value) -> Value {
    with(attribute, "multiValued", true)
}

fn required(attribute: Value) -> Value {
    with(attribute, "required", true)
}

//! Requests with null, empty, blank and partial values in every position of every kind of list.

use scim_runtime::prelude::*;
use serde_json::{Value, json};

pub const EXTENSION: &str = "urn:example:scim:schemas:extension:2.0:Annex";

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Vault")]
pub struct Vault {
    id: Option<String>,
    meta: Option<Meta>,
    members: Vec<scim_runtime::model::Member>,
    guards: Vec<Guard>,
    roles: Vec<Grant>,
    tags: Vec<String>,
    #[scim(resource_ref = "Vault")]
    peers: Vec<String>,
    door: Option<Door>,
    #[scim(extension)]
    annex: Option<Annex>,
}

/// A reference that can be pointed elsewhere.
#[derive(Debug, Clone, PartialEq, ScimComplex)]
pub struct Guard {
    value: Option<String>,
    #[scim(rename = "$ref", reference_types = ["User"])]
    reference: Option<String>,
    #[scim(rename = "type")]
    kind: Option<String>,
    display: Option<String>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
pub struct Grant {
    value: Option<String>,
    #[scim(rename = "type")]
    kind: Option<String>,
    display: Option<String>,
    #[scim(write_only)]
    secret: Option<String>,
    #[scim(returned = "request")]
    note: Option<String>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
pub struct Door {
    label: Option<String>,
    keys: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, ScimExtension)]
#[scim(schema = "urn:example:scim:schemas:extension:2.0:Annex")]
pub struct Annex {
    floor: Option<String>,
    visitors: Vec<Guard>,
}

#[derive(Debug, Clone, Copy)]
pub struct List {
    /// The complex attribute or extension that holds it.
    pub owner: Option<&'static str>,
    pub name: &'static str,
    pub complex: bool,
    pub references: bool,
}

const fn list(
    owner: Option<&'static str>,
    name: &'static str,
    complex: bool,
    references: bool,
) -> List {
    List { owner, name, complex, references }
}

pub const LISTS: [List; 7] = [
    list(None, "members", true, true),
    list(None, "guards", true, true),
    list(None, "roles", true, false),
    list(None, "tags", false, false),
    list(None, "peers", false, true),
    list(Some("door"), "keys", false, false),
    list(Some(EXTENSION), "visitors", true, true),
];

/// Every list holds `a` and `b`, and none holds `c`.
pub fn stored() -> Value {
    let elements = json!([{"value": "a", "type": "User", "display": "A"}, {"value": "b"}]);
    json!({
        "members": elements, "guards": elements, "tags": ["a", "b"], "peers": ["a", "b"],
        "roles": [{"value": "a", "type": "User", "secret": "s", "note": "n"}, {"value": "b", "secret": "s", "note": "n"}],
        "door": {"label": "east", "keys": ["a", "b"]},
        EXTENSION: {"floor": "2", "visitors": elements},
    })
}

impl List {
    pub fn path(&self) -> String {
        match self.owner {
            Some(EXTENSION) => format!("{EXTENSION}:{}", self.name),
            Some(owner) => format!("{owner}.{}", self.name),
            None => self.name.into(),
        }
    }

    pub fn elements(&self, vault: &Value) -> Vec<Value> {
        let owner = self.owner.map_or(vault, |owner| &vault[owner]);
        owner[self.name].as_array().cloned().unwrap_or_default()
    }

    /// The `value` of each element; empty if it has none.
    pub fn ids(&self, vault: &Value) -> Vec<String> {
        let id = |element: &Value| element.get("value").unwrap_or(element).as_str().map(Into::into);
        self.elements(vault).iter().map(|element| id(element).unwrap_or_default()).collect()
    }

    /// An object that gives this list `value`.
    pub fn keyed(&self, value: &Value) -> Value {
        let inner = json!({self.name: value});
        self.owner.map_or(inner.clone(), |owner| json!({owner: inner}))
    }
}

pub fn blanks() -> Vec<Value> {
    let singles = [json!(null), json!(""), json!(" "), json!({}), json!([])];
    let parts = singles[..3].iter().map(|blank| json!({"value": blank}));
    let singles: Vec<_> = singles.iter().cloned().chain(parts).collect();
    singles.iter().map(|blank| json!([blank])).chain(singles.clone()).collect()
}

pub fn values() -> Vec<Value> {
    let partial = [
        json!({"display": "X"}),
        json!({"display": null}),
        json!({"value": null, "type": "User"}),
        json!({"value": "a"}),
        json!({"value": "b", "display": "B"}),
        json!({"value": "c", "type": null}),
        json!("a"),
        json!("c"),
    ];
    let beside = [
        json!([{"value": "a"}, null]),
        json!([{"value": "c"}, {"display": "X"}]),
        json!(["c", ""]),
    ];
    let wrapped = partial.iter().map(|value| json!([value]));
    blanks().into_iter().chain(wrapped).chain(partial.clone()).chain(beside).collect()
}

/// One operation on one list.
#[derive(Debug, Clone)]
pub struct Request {
    pub list: List,
    /// The ids that its filter names, if it has one.
    pub selected: Option<&'static [&'static str]>,
    pub sub: Option<&'static str>,
    pub value: Option<Value>,
    pub json: Value,
}

pub fn requests(op: &str) -> Vec<Request> {
    let filters: [(&str, Option<&[&str]>); 6] = [
        ("", None),
        (r#"[value eq "a"]"#, Some(&["a"])),
        (r#"[value eq "c"]"#, Some(&["c"])),
        (r#"[value eq "a" or value eq "b"]"#, Some(&["a", "b"])),
        ("[value pr]", Some(&[])),
        (r#"[value eq "a" and type eq "User"]"#, Some(&["a"])),
    ];
    let mut all = Vec::new();
    for list in LISTS {
        let subs = [None, Some("value"), Some("display")];
        let places = filters.iter().take(if list.complex { 6 } else { 5 }).flat_map(|filter| {
            subs.into_iter().take(if list.complex { 3 } else { 1 }).map(move |sub| (filter, sub))
        });
        for (&(filter, selected), sub) in places {
            let path = format!(
                "{}{filter}{}",
                list.path(),
                sub.map_or(String::new(), |s| format!(".{s}"))
            );
            all.push(Request {
                list,
                selected,
                sub,
                value: None,
                json: json!({"op": op, "path": path}),
            });
            for value in values() {
                let mut forms = vec![json!({"op": op, "path": path, "value": value})];
                if op != "remove" && selected.is_none_or(|ids| ids == ["a"]) {
                    forms.push(json!({"op": op, "value": {&path: value}}));
                }
                if let (Some(owner), None) = (list.owner, selected.map(drop).or(sub.map(drop))) {
                    forms.push(json!({"op": op, "value": list.keyed(&value)}));
                    forms
                        .extend((op != "remove").then(
                            || json!({"op": op, "path": owner, "value": {list.name: value}}),
                        ));
                }
                let request =
                    |json| Request { list, selected, sub, value: Some(value.clone()), json };
                all.extend(forms.into_iter().map(request));
            }
        }
    }
    all
}

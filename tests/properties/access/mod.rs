//! Access never changes by accident. Each rule is tried on every request of [`requests`], under
//! each preset, and on what a patch enum is told.

mod requests;

use std::sync::OnceLock;

use scim_runtime::bulk::BulkRequest;
use scim_runtime::prelude::*;
use scim_tests::{Client, TOKEN, bulk_request, patch_request};
use serde_json::{Value, json};

use self::requests::{
    EXTENSION, LISTS, Request, Vault, VaultPatch, blanks, requests, stored, values,
};
use crate::presets;

const OPS: [&str; 3] = ["add", "replace", "remove"];

fn read(operation: &Value, rules: &Rules) -> Option<Patch<Vault>> {
    Patch::from_json(patch_request(json!([operation])).to_string().as_bytes(), rules).ok()
}

/// A request that was accepted, and the vault that it left.
type Success = (Request, Value);

fn successes(op: &str) -> &'static [Success] {
    static ALL: [OnceLock<Vec<Success>>; 3] = [const { OnceLock::new() }; 3];
    ALL[OPS.iter().position(|known| *known == op).unwrap()].get_or_init(|| {
        let start: Vault = serde_json::from_value(stored()).unwrap();
        let (mut found, presets) = (Vec::new(), presets());
        for request in requests(op) {
            let body = patch_request(json!([request.json])).to_string();
            for patch in
                presets.iter().filter_map(|rules| Patch::from_json(body.as_bytes(), rules).ok())
            {
                let mut vault = start.clone();
                if patch.apply(&mut vault).is_ok() {
                    found.push((request.clone(), json!(vault)));
                }
            }
        }
        assert!(found.len() > 300, "only {} requests were accepted", found.len());
        found
    })
}

fn each_success(op: &str, check: impl Fn(&Request, &Value) -> bool) {
    for (request, after) in successes(op) {
        assert!(check(request, after), "{} gave {:?}", request.json, request.list.elements(after));
    }
}

#[test]
fn no_request_leaves_a_reference_that_names_nobody() {
    for op in OPS {
        each_success(op, |request, after| {
            !request.list.references
                || request.list.ids(after).iter().all(|id| !id.trim().is_empty())
        });
    }
}

#[test]
fn a_bulk_request_reads_each_patch_as_it_is_read_alone() {
    let rules = Rules::default();
    for request in OPS.into_iter().flat_map(requests).step_by(7) {
        let data = patch_request(json!([request.json]));
        let bulk = bulk_request(json!([{"method": "PATCH", "path": "/Vaults/1", "data": data}]));
        let bulk = BulkRequest::from_json(bulk.to_string().as_bytes(), &rules).unwrap();
        assert_eq!(bulk.operations()[0].patch(&rules, |_| None).ok(), read(&request.json, &rules));
    }
}

fn names(request: &Request, id: &str) -> bool {
    request.value.as_ref().is_some_and(|value| value.to_string().contains(&format!("\"{id}\"")))
}

#[test]
fn an_add_takes_nothing_away_from_a_list() {
    each_success("add", |request, after| {
        let (list, ids) = (request.list, request.list.ids(after));
        // It may give a selected role or address a new value, as Entra ID does.
        let selects = request.selected.is_some() || request.sub.is_some();
        let respells = list.complex
            && !list.references
            && selects
            && ["a", "b", "c"].iter().any(|id| names(request, id));
        let parts =
            |vault| list.elements(vault).into_iter().map(|e| e.as_object().map_or(0, |e| e.len()));
        (respells || ids.starts_with(&["a".into(), "b".into()]))
            && ids.len() >= 2
            && parts(&stored()).zip(parts(after)).all(|(before, after)| before <= after)
    });
}

#[test]
fn an_add_of_nothing_to_what_holds_a_list_leaves_the_list() {
    let start: Vault = serde_json::from_value(stored()).unwrap();
    for (owner, value) in
        ["door", EXTENSION].into_iter().flat_map(|o| blanks().into_iter().map(move |v| (o, v)))
    {
        for operation in [
            json!({"op": "add", "path": owner, "value": value}),
            json!({"op": "add", "value": {owner: value}}),
        ] {
            for patch in presets().iter().filter_map(|rules| read(&operation, rules)) {
                let mut vault = start.clone();
                patch.apply(&mut vault).ok();
                assert!(
                    LISTS.iter().all(|list| list.ids(&json!(vault)) == ["a", "b"]),
                    "{operation}"
                );
            }
        }
    }
}

#[test]
fn a_replace_or_a_remove_brings_in_nothing_that_its_value_does_not_name() {
    each_success("replace", |request, after| {
        !request.list.ids(after).contains(&"c".into()) || names(request, "c")
    });
    each_success("remove", |request, after| {
        let ids = request.list.ids(after);
        ids.len() <= 2 && !ids.contains(&"c".into())
    });
}

#[test]
fn a_remove_that_succeeds_leaves_no_element_that_it_names() {
    each_success("remove", |request, after| {
        let is_named = |id: &String| {
            names(request, id) || request.selected.is_some_and(|ids| ids.contains(&&**id))
        };
        request.sub.is_some() || !request.list.ids(after).iter().any(is_named)
    });
}

#[test]
fn an_add_or_a_replace_that_succeeds_leaves_the_new_element_that_it_names() {
    for op in ["add", "replace"] {
        each_success(op, |request, after| {
            let gives = names(request, "c") && request.sub != Some("display");
            !gives || request.list.ids(after).contains(&"c".into())
        });
    }
}

fn keeps_unseen_parts(after: &Value) -> bool {
    let roles = LISTS[2].elements(after);
    [("a", json!("User")), ("b", Value::Null)].iter().all(|(id, kind)| {
        let mut same =
            roles.iter().filter(|role| role["value"] == *id && role["type"] == *kind).peekable();
        same.peek().is_none() || same.any(|role| role["secret"] == "s" && role["note"] == "n")
    })
}

#[test]
fn a_replace_erases_nothing_unseen_and_no_element_for_one_that_names_nobody() {
    each_success("replace", |request, after| {
        let unassigns = [json!(null), json!([])].map(Some).contains(&request.value);
        // A list of plain strings keeps any text as sent.
        let blanks: &[&str] = if request.list.complex { &[] } else { &["", " "] };
        let has_text = ["a", "b", "c"].iter().chain(blanks).any(|id| names(request, id));
        let says_who = request.sub.is_some() || unassigns || has_text;
        keeps_unseen_parts(after)
            && (says_who || request.list.ids(after).starts_with(&["a".into(), "b".into()]))
    });
}

#[tokio::test]
async fn nor_does_a_put() {
    let service = Service::builder(BearerToken::new(TOKEN)).resource::<Vault>(MemoryStore::new());
    let client = Client::new(service.build().unwrap());
    for (list, value) in
        LISTS.into_iter().flat_map(|list| values().into_iter().map(move |v| (list, v)))
    {
        let path = format!("/Vaults/{}", client.create("/Vaults", stored()).await);
        if client.put(&path, list.keyed(&value)).await.status != 200 {
            continue;
        }
        let after = client.get(&format!("{path}?attributes={},roles.note", list.path())).await.body;
        let (ids, clears) = (list.ids(&after), value.is_null() || value == json!([]));
        let all_real = !ids.is_empty() && ids.iter().all(|id| !id.trim().is_empty());
        assert!(!list.references || clears || all_real, "{value} gave {after}");
        let mut roles = LISTS[2].elements(&after).into_iter();
        assert!(
            roles.all(|role| role["value"] != "b" || role["note"] == "n"),
            "{value} gave {after}"
        );
    }
}

#[test]
fn a_patch_enum_is_told_nothing_that_the_rules_forbid() {
    let real = |id: &Option<String>| id.as_ref().is_some_and(|id| !id.trim().is_empty());
    let mut seen = 0;
    let rules = Rules::default();
    for op in OPS {
        for request in requests(op) {
            let Some(Ok(changes)) = read(&request.json, &rules).map(|patch| patch.changes()) else {
                continue;
            };
            let (printed, json) = (format!("{changes:?}"), &request.json);
            let takes = ["Clear", "Replace", "RemoveValues", "RemoveMatching", "(Remove)"];
            assert!(
                op != "add" || !takes.iter().any(|word| printed.contains(word)),
                "{json}: {printed}"
            );
            let names_some = request.selected.is_some() && request.sub.is_none();
            assert!(op != "remove" || !names_some || !changes.is_empty(), "{json} was dropped");
            for change in changes {
                if let VaultPatch::Members(
                    ListChange::Add(members)
                    | ListChange::Replace(members)
                    | ListChange::ReplaceMatching { values: members, .. },
                ) = change
                {
                    assert!(members.iter().all(|member| real(&member.value)), "{json}");
                    seen += 1;
                }
            }
        }
    }
    assert!(seen > 100, "only {seen} changes were seen");
}

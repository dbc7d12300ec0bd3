//! Editing, reordering and extending the list of workarounds.

use scim_runtime::prelude::*;
use scim_runtime::{Error, Limits, Workaround};
use scim_tests::Client;
use serde_json::json;

use crate::table::{failure, request};

fn rename(from: &'static str, to: &'static str) -> Workaround {
    Workaround::custom(from, move |operations, _| {
        operations.iter_mut().filter(|o| o.path() == Some(from)).for_each(|o| o.set_path(to));
        Ok(())
    })
}

#[test]
fn the_presets_list_their_workarounds() {
    assert_eq!(Rules::interop().workarounds(), Workaround::defaults());
    assert_eq!(Rules::scim_sdk().workarounds(), Workaround::defaults());
    assert_eq!(Rules::rfc().workarounds(), []);
    assert!(!Workaround::defaults().contains(&Workaround::JSON_TEXT_IN_VALUE));
}

#[test]
fn editing_the_list_leaves_the_preset_and_earlier_clones_alone() {
    let original = Rules::interop();
    let edited = original.clone().with_workarounds([]);
    patches!([original, Rules::interop()]; {}, [["Add", "berths", 2]] => {"berths": 2};);
    patches!([edited]; {}, [["Add", "berths", 2]] => "invalidSyntax";);
}

#[test]
fn workarounds_run_in_the_order_of_the_list() {
    let list = |workarounds: [Workaround; 2]| [Rules::rfc().with_workarounds(workarounds)];
    let (first, second) = (rename("bunks", "beds"), rename("beds", "berths"));
    patches!(list([first.clone(), second.clone()]); {}, [["add", "bunks", 2]] => {"berths": 2};);
    patches!(list([second, first]); {}, [["add", "bunks", 2]] => "invalidPath";);
    let (split, own) = (Workaround::PATHS_AS_KEYS, rename("motor.maker", "engine.maker"));
    let operation = json!({"op": "add", "value": {"motor.maker": "M"}});
    patches!(list([split.clone(), own.clone()]); {}, [operation] => {"engine": {"maker": "M"}};);
    patches!(list([own, split]); {}, [operation] => "invalidPath";);
}

#[test]
fn the_built_in_workarounds_work_in_reverse_order_too() {
    patches! { [Rules::interop().with_workarounds(Workaround::defaults().into_iter().rev())];
        {"crew": [{"value": "u1"}]},
        [{"op": "Add", "value": r#"{"id": "v1", "engine.maker": "M", "owner": "u2"}"#}, ["Remove", "crew", ["u1"]]]
            => {"engine": {"maker": "M"}, "owner": {"value": "u2"}};
    }
}

#[test]
fn a_custom_workaround_changes_drops_and_adds_operations() {
    let repair = Workaround::custom("moorings", |operations, _| {
        operations.retain(|operation| operation.op() != "test");
        let mut clearing = operations[0].clone();
        clearing.set_op("remove");
        clearing.clear_value();
        let value = operations[0].value();
        operations[0].clear_path();
        operations[0].set_value(json!({"ports": [value]}))?;
        operations.insert(0, clearing);
        Ok(())
    });
    patches! { [Rules::rfc().with_workaround(repair)];
        {"ports": ["Oslo"]}, [["test", "berths", 2], ["add", "ports", "Kiel"]] => {"ports": ["Kiel"]};
    }
}

#[test]
fn what_a_workaround_produces_is_checked_and_blamed_on_the_operation_as_sent() {
    let rules = Rules::interop().with_workaround(rename("where", "position"));
    let split = json!({"op": "add", "value": {"engine.maker": "M", "engine.model": "G"}});
    let error = failure(&rules, json!({}), json!([split, ["add", "where", "here"]]));
    assert_eq!(error.scim_type(), Some(ScimType::Mutability));
    assert!(error.detail().starts_with("Operations[1]"), "{error}");
    let double = Workaround::custom("double", |operations, _| {
        operations.extend_from_within(..);
        Ok(())
    });
    let limits = Limits::default().with_patch_operations(1);
    patches!([Rules::rfc().with_workaround(double).with_limits(limits)]; {}, [["add", "berths", 2]] => 413;);
}

#[tokio::test]
async fn a_custom_workaround_sees_the_type_and_can_refuse_also_within_bulk() {
    let refuse = Workaround::custom("frozen groups", |_, resource| match resource.name() {
        "Group" => Err(Error::forbidden("groups are frozen")),
        _ => Ok(()),
    });
    let client = Client::directory(
        Rules::interop().with_workaround(refuse).with_workaround(rename("job", "title")),
    );
    let data = request(json!([["add", "job", "Pilot"]]));
    let reply = client
        .bulk(json!([
            {"method": "POST", "path": "/Users", "bulkId": "u", "data": {"userName": "ana"}},
            {"method": "POST", "path": "/Groups", "bulkId": "g", "data": {"displayName": "Crew"}},
            {"method": "PATCH", "path": "/Users/bulkId:u", "data": data},
            {"method": "PATCH", "path": "/Groups/bulkId:g", "data": data},
        ]))
        .await;
    assert_eq!(reply.body["Operations"][3]["status"], "403");
    assert_eq!(client.get("/Users").await.body["Resources"][0]["title"], "Pilot");
}

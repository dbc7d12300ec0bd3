//! Each switch of `Rules`: where the presets have it, and that it works alone.

use scim_runtime::ExtraMembers;
use scim_runtime::prelude::*;
use scim_tests::Client;
use scim_tests::vessel::Vessel;
use serde_json::{Value, json};

use crate::table::{expand, presets, refusal, vessel};

#[test]
fn a_remove_that_finds_nothing_is_no_change_or_no_target() {
    let content =
        [Rules::interop(), Rules::rfc(), Rules::scim_sdk().with_removal_needs_target(false)];
    let strict = [Rules::scim_sdk(), Rules::rfc().with_removal_needs_target(true)];
    for path in
        ["callSign", "engine.model", "<Survey>", "<Survey>:notes", "holds.label", "radios[type pr]"]
    {
        patches!(content; {"radios": [{"value": "a"}]}, [["remove", path]] => "same";);
        patches!(strict; {"radios": [{"value": "a"}]}, [["remove", path]] => "noTarget";);
    }
}

#[test]
fn a_filter_with_no_match_creates_the_element_or_is_no_target() {
    for op in ["add", "replace"] {
        let operation = json!([op, r#"radios[type eq "hf" and primary eq true].value"#, "a"]);
        patches! { [Rules::interop(), Rules::rfc().with_create_on_no_match(true)];
            {}, [operation] => {"radios": [{"value": "a", "type": "hf", "primary": true}]};
            {}, [[op, r#"radios[type eq "hf"]"#, {"value": "a"}]] => {"radios": [{"value": "a", "type": "hf"}]};
            {}, [[op, r#"holds[cargo eq "cod" and cargo eq "oil"].label"#, "aft"]]
                => {"holds": [{"label": "aft", "cargo": ["cod", "oil"]}]};
        }
        patches! { [Rules::rfc(), Rules::scim_sdk(), Rules::interop().with_create_on_no_match(false)];
            {}, [operation] => "noTarget";
        }
    }
}

#[test]
fn only_equalities_on_a_list_of_complex_values_describe_an_element() {
    patches! { [Rules::interop()];
        {}, [["add", r#"radios[type sw "h"].value"#, "a"]] => "noTarget";
        {}, [["add", r#"radios[type eq "hf" or type eq "vhf"].value"#, "a"]] => "noTarget";
        {}, [["add", r#"radios[not (type eq "hf")].value"#, "a"]] => "noTarget";
        {}, [["add", r#"radios[type eq "hf" and type eq "vhf"].value"#, "a"]] => "noTarget";
        {}, [["add", r#"engine[maker eq "M"].model"#, "G"]] => "noTarget";
        {}, [["replace", r#"ports[value eq "Oslo"]"#, "Kiel"]] => "noTarget";
    }
}

#[test]
fn a_replace_merges_or_swaps_a_complex_value() {
    let (start, operation) =
        (json!({"engine": {"maker": "M"}}), json!(["replace", "engine", {"model": "G"}]));
    patches! { [Rules::interop(), Rules::rfc(), Rules::scim_sdk().with_replace_swaps_complex(false)];
        start, [operation] => {"engine": {"maker": "M", "model": "G"}};
    }
    patches! { [Rules::scim_sdk(), Rules::rfc().with_replace_swaps_complex(true)];
        start, [operation] => {"engine": {"model": "G"}};
        {"<Survey>": {"notes": "n"}}, [["replace", "<Survey>", {"passed": true}]]
            => {"<Survey>": {"notes": "n", "passed": true}};
    }
}

#[test]
fn a_filtered_add_merges_or_appends() {
    let start = json!({"radios": [{"value": "a"}]});
    let operation = json!(["add", "radios[value pr]", {"type": "hf"}]);
    patches! { [Rules::interop(), Rules::rfc(), Rules::scim_sdk().with_filtered_add_appends(false)];
        start, [operation] => {"radios": [{"value": "a", "type": "hf"}]};
        {"ports": ["Oslo"]}, [["add", "ports[value pr]", "Hull"]] => {"ports": ["Oslo", "Hull"]};
    }
    patches! { [Rules::scim_sdk(), Rules::rfc().with_filtered_add_appends(true)];
        start, [operation] => {"radios": [{"value": "a"}, {"type": "hf"}]};
        {"ports": ["Oslo"]}, [["add", "ports[value pr]", "Hull"]] => {"ports": ["Oslo", "Hull"]};
        {"holds": [{"cargo": ["cod"]}]}, [["add", "holds.cargo[value pr]", "oil"]] => {"holds": [{"cargo": ["cod", "oil"]}]};
    }
}

#[test]
fn an_unknown_attribute_in_a_patch_is_refused_unless_it_is_to_be_ignored() {
    for unknown in [
        json!(["add", "keel", 1]),
        json!(["remove", "engine.keel"]),
        json!(["add", "keels[type eq \"a\"].value", 1]),
        json!(["add", "radios[type pr].keel", 1]),
        json!(["add", "<Survey>:keel", 1]),
        json!(["add", "urn:example:Other:keel", 1]),
        json!(["add", "engine", {"keel": 1}]),
        json!(["add", "radios", [{"keel": 1}]]),
        json!({"op": "add", "value": {"keel": 1}}),
        json!({"op": "add", "value": {"<Survey>": {"keel": 1}}}),
    ] {
        patches!(presets(); {}, [unknown, ["add", "berths", 2]] => "invalidPath";);
        patches! { presets().map(|rules| rules.with_ignore_unknown_in_patch(true));
            {}, [unknown, ["add", "berths", 2]] => {"berths": 2};
        }
    }
}

#[test]
fn ignoring_an_unknown_sub_attribute_never_unassigns_what_is_there() {
    patches! { [Rules::interop().with_ignore_unknown_in_patch(true)];
        {"engine": {"maker": "M"}}, [["replace", "engine", {"keel": 1}]] => "same";
        {"crew": [{"value": "u1"}]}, [["remove", "crew", [{"keel": "u1"}]]] => "invalidValue";
        {"crew": [{"value": "u1"}]}, [["remove", "crew[keel eq 1]"]] => "invalidFilter";
    }
}

#[test]
fn an_unknown_attribute_in_a_body_is_ignored_or_refused() {
    for (key, value) in
        [("keel", json!(1)), ("engine", json!({"keel": 1})), ("radios", json!([{"keel": 1}]))]
    {
        let body =
            expand(&json!({"schemas": ["<Vessel>"], "name": "Tern", key: value})).to_string();
        let read =
            |rules| Vessel::from_json(body.as_bytes(), &rules).map_err(|error| refusal(&error));
        for rules in
            [Rules::interop(), Rules::scim_sdk(), Rules::rfc().with_ignore_unknown_in_body(true)]
        {
            assert_eq!(read(rules), Ok(vessel(json!({"id": null}))));
        }
        for rules in [Rules::rfc(), Rules::interop().with_ignore_unknown_in_body(false)] {
            assert_eq!(read(rules), Err("invalidSyntax".into()));
        }
    }
}

#[test]
fn required_attributes_come_back_unasked_only_where_the_switch_says_so() {
    let name = |rules: Rules, excluded| {
        let reply =
            Projection::parse("berths", excluded, &rules).unwrap().to_json(&vessel(json!({})));
        serde_json::from_slice::<Value>(&reply).unwrap().get("name").is_some()
    };
    assert_eq!(presets().map(|rules| name(rules, "")), [false, false, true]);
    assert!(name(Rules::rfc().with_always_return_required(true), ""));
    assert!(!name(Rules::scim_sdk(), "name"));
}

#[tokio::test]
async fn status_is_a_string_or_a_number() {
    for (rules, status) in [
        (Rules::interop(), json!("404")),
        (Rules::rfc(), json!("404")),
        (Rules::scim_sdk(), json!(404)),
        (Rules::rfc().with_numeric_status(true), json!(404)),
    ] {
        let client = Client::directory(rules);
        assert_eq!(client.get("/Users/nobody").await.body["status"], status);
        let bulk = client.bulk(json!([{"method": "DELETE", "path": "/Users/nobody"}])).await;
        assert_eq!(bulk.body["Operations"][0]["status"], status);
        assert_eq!(bulk.body["Operations"][0]["response"]["status"], status);
    }
}

#[tokio::test]
async fn members_that_the_rfc_lacks_come_when_used_never_or_always() {
    for (rules, expected) in [
        (Rules::interop(), [false, true, true]),
        (Rules::rfc(), [false, false, false]),
        (Rules::scim_sdk(), [true, true, true]),
        (Rules::interop().with_extra_members(ExtraMembers::Never), [false, false, false]),
    ] {
        let client = Client::directory(rules.with_coercions(true));
        let plain = client.post("/Users", json!({})).await.body;
        let constrained = client.post("/Devices", json!({})).await.body;
        let keywords = client.get("/Schemas").await.body.to_string().contains("minLength");
        assert_eq!(
            [plain.get("errors").is_some(), constrained.get("errors").is_some(), keywords],
            expected
        );
    }
}

#[test]
fn defaults_have_one_switch_for_requests_and_one_for_replies() {
    let no_requests = Rules::default().with_defaults_in_requests(false);
    let bare = Vessel::from_json(br#"{"name": "Tern"}"#, &no_requests).unwrap();
    assert_eq!(bare.flag, None);
    let flag = |rules: &Rules| {
        serde_json::from_slice::<Value>(&Projection::new(rules).to_json(&bare)).unwrap()["flag"]
            .take()
    };
    assert_eq!(flag(&no_requests), "NO");
    assert_eq!(flag(&Rules::default().with_defaults_in_replies(false)), Value::Null);
}

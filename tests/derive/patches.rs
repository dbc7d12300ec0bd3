use scim_runtime::typed::Edit;
use scim_runtime::{Password, Patch, Rules, ScimType};
use serde_json::{Value, json};

use crate::printer::*;

/// Checks that the edit is sent as `operations` and parses back, and applies it.
#[track_caller]
fn applied(edit: Edit<Printer>, operations: Value) -> Printer {
    let patch = Patch::from(edit);
    assert_eq!(serde_json::to_value(&patch).unwrap()["Operations"], operations);
    let request = serde_json::to_vec(&patch).unwrap();
    assert_eq!(Patch::from_json(&request, &Rules::default()).unwrap(), patch);
    let mut result = printer();
    patch.apply(&mut result).unwrap();
    result
}

fn set(op: &str, path: &str, value: Value) -> Value {
    json!([{ "op": op, "path": path, "value": value }])
}

fn remove(path: &str) -> Value {
    json!([{ "op": "remove", "path": path }])
}

#[test]
fn a_simple_attribute_is_set_and_removed() {
    let ink =
        applied(Printer::INK.replace(Ink::Ultraviolet), set("replace", "ink", json!("UV"))).ink;
    assert_eq!(ink, Some(Ink::Ultraviolet));
    assert_eq!(applied(Printer::SPEED.add(15), set("add", "speed", json!(15))).speed, Some(15));
    assert_eq!(applied(Printer::LABEL.remove(), remove("label")).label, None);
    let result =
        applied(Printer::PASSWORD.replace("new"), set("replace", "password", json!("new")));
    assert_eq!(result.password, Some("new".into()));
}

#[test]
fn a_simple_list_is_changed_by_value() {
    let tags = |edit, operations| applied(edit, operations).tags;
    assert_eq!(
        tags(Printer::TAGS.add(["x"]), set("add", "tags", json!(["x"]))),
        ["red", "loud", "x"]
    );
    assert_eq!(tags(Printer::TAGS.replace(["x"]), set("replace", "tags", json!(["x"]))), ["x"]);
    let path = r#"tags[value eq "red" or value eq "a\"]"]"#;
    assert_eq!(tags(Printer::TAGS.remove_values(["red", "a\"]"]), remove(path)), ["loud"]);
    let loud = Printer::TAGS.filter(Printer::TAGS.value().starts_with("l"));
    let operations = set("replace", r#"tags[value sw "l"]"#, json!("calm"));
    assert_eq!(tags(loud.replace("calm"), operations), ["red", "calm"]);
}

#[test]
fn an_empty_list_clears_only_when_it_replaces() {
    let none = Vec::<String>::new;
    assert_eq!(applied(Printer::TAGS.add(none()), json!([])), printer());
    assert_eq!(applied(Printer::TAGS.remove_values(none()), json!([])), printer());
    assert_eq!(applied(Printer::TAGS.replace(none()), remove("tags")).tags, none());
}

#[test]
fn add_merges_a_struct_and_replace_swaps_it() {
    let east = Site { building: Some("East".into()), ..Site::default() };
    let operations = set("add", "site", json!({ "building": "East" }));
    assert_eq!(applied(Printer::SITE.add(east.clone()), operations).site, Some(site("East")));

    let with_zone = Site { zone: Some("read-only".into()), ..east.clone() };
    let operations =
        set("replace", "site", json!({ "building": "East", "room": null, "doors": null }));
    assert_eq!(applied(Printer::SITE.replace(with_zone), operations).site, Some(east));
}

#[test]
fn a_filter_selects_elements_and_their_sub_attributes() {
    let photo = || Printer::TRAYS.filter(Tray::TYPE.eq("photo"));
    let path = r#"trays[type eq "photo"]"#;
    assert_eq!(applied(photo().remove(), remove(path)).trays, [tray(1, "plain")]);
    assert_eq!(
        applied(Printer::TRAYS.remove_values([1]), remove("trays[value eq 1]")).trays.len(),
        1
    );

    let new = Tray { value: 7, ..Tray::default() };
    let operations = set("replace", path, json!({ "value": 7 }));
    assert_eq!(applied(photo().replace(new.clone()), operations).trays[1], new);
    let operations = set("add", path, json!({ "value": 7 }));
    assert_eq!(applied(photo().add(new), operations).trays[1], tray(7, "photo"));

    let operations = set("replace", &format!("{path}.value"), json!(9));
    assert_eq!(applied(photo().get(Tray::VALUE).replace(9), operations).trays[1].value, 9);
    let operations = remove(&format!(r#"{path}.sizes[value eq "A4"]"#));
    let trays = applied(photo().get(Tray::SIZES).remove_values(["A4"]), operations).trays;
    assert_eq!((trays[0].sizes.len(), &trays[1].sizes[..]), (2, &["A5".to_owned()][..]));
}

#[test]
fn a_whole_extension_is_written_attribute_by_attribute() {
    let lease = Lease { lessor: Some("Zed".into()), ..Lease::default() };
    let operations = json!([
        { "op": "replace", "path": "urn:example:Lease:lessor", "value": "Zed" },
        { "op": "remove", "path": "urn:example:Lease:portalKey" },
        { "op": "remove", "path": "urn:example:Lease:depot" },
        { "op": "remove", "path": "urn:example:Lease:spares" },
    ]);
    assert_eq!(applied(Printer::LEASE.replace(lease.clone()), operations).lease, Some(lease));
    assert_eq!(applied(Printer::LEASE.remove(), remove(LEASE)).lease, None);
}

#[test]
fn a_hashed_password_is_neither_sent_nor_removed() {
    let lease = Lease { portal_key: Some(Password::from_hash("$x")), ..printer().lease.unwrap() };
    let patch = Patch::from(Printer::LEASE.replace(lease));
    assert!(!serde_json::to_string(&patch).unwrap().contains("portalKey"));
    assert_eq!(applied(Printer::PASSWORD.replace(Password::from_hash("$x")), json!([])), printer());
}

#[test]
fn a_built_patch_is_validated_and_atomic() {
    let patch = Patch::from([Printer::LABEL.remove(), Printer::SPEED.replace(95)]);
    let mut result = printer();
    let error = patch.apply(&mut result).unwrap_err();
    assert_eq!(error.scim_type(), Some(ScimType::InvalidValue));
    assert_eq!(error.violations()[0].attribute(), Some("speed"));
    assert_eq!(result, printer());
}

#[test]
fn a_filtered_handle_prints_as_its_path() {
    let tray = Printer::TRAYS.filter(Tray::VALUE.eq(1));
    assert_eq!(tray.to_string(), "trays[value eq 1]");
    let sizes = tray.get(Tray::SIZES);
    assert_eq!(format!("{sizes:?}"), "Target(trays[value eq 1].sizes)");
    let a4 = sizes.filter(Tray::SIZES.value().eq("A4"));
    assert_eq!(a4.to_string(), r#"trays[value eq 1].sizes[value eq "A4"]"#);
    let spare = Printer::LEASE.get(Lease::SPARES).filter(Tray::VALUE.gt(2));
    assert_eq!(spare.to_string(), format!("{LEASE}:spares[value gt 2]"));
}

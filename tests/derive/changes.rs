use scim_runtime::{Change, ComplexChange, ExtensionChange, ListChange, Rules, ScimType};
use serde_json::{Value, json};

use crate::printer::*;

fn changes(op: &str, path: &str, value: Value) -> Vec<PrinterPatch> {
    let mut operation = json!({ "op": op, "path": path });
    if !value.is_null() {
        operation["value"] = value;
    }
    patch::<Printer>(json!([operation])).changes().unwrap()
}

macro_rules! assert_change {
    ($op:literal $path:expr $(, $value:tt)? => $($pattern:tt)*) => {{
        let changes = changes($op, $path, None$(.or(Some(json!($value))))?.unwrap_or_default());
        let [change] = &changes[..] else { panic!("{changes:?}") };
        assert!(matches!(change, $($pattern)*), "{change:?}");
    }};
}

#[test]
fn a_simple_attribute_carries_its_own_type() {
    assert_change!("add" "speed", "25" => PrinterPatch::Speed(Change::Set(25)));
    assert_change!("replace" "ink", "uv" => PrinterPatch::Ink(Change::Set(Ink::Ultraviolet)));
    assert_change!("remove" "label" => PrinterPatch::Label(Change::Remove));
}

#[test]
fn a_remove_with_a_value_is_never_unconditional() {
    assert_change!("remove" "label", "Hall" => PrinterPatch::Label(Change::RemoveMatching(_)));
    assert_change!("remove" "site", { "room": "1" } => PrinterPatch::Site(ComplexChange::Update { changes, .. })
        if matches!(changes[..], [SitePatch::Room(Change::RemoveMatching(_))]));
    assert_change!("remove" "site[room pr]", { "room": "1" } => PrinterPatch::Site(ComplexChange::RemoveMatching(_)));
    assert_change!("remove" "trays.type", "photo" => PrinterPatch::Trays(ListChange::Update { changes, .. })
        if matches!(changes[..], [TrayPatch::Type(Change::RemoveMatching(_))]));
}

#[test]
fn a_simple_list_has_a_change_for_each_operation() {
    use ListChange::*;
    use PrinterPatch::Tags;
    assert_change!("add" "tags", ["a"] => Tags(Add(tags)) if tags == &["a"]);
    assert_change!("replace" "tags", ["a"] => Tags(Replace(tags)) if tags == &["a"]);
    assert_change!("replace" "tags", [] => Tags(Clear));
    assert_change!("remove" "tags", ["a", "b"] => Tags(RemoveValues(tags)) if tags == &["a", "b"]);
    assert_change!("remove" r#"tags[value sw "a"]"# => Tags(RemoveMatching(_)));
    assert_change!("replace" r#"tags[value eq "a"]"#, "b" => Tags(ReplaceMatching { values, .. }) if values == &["b"]);
}

#[test]
fn a_complex_attribute_lists_only_what_was_mentioned() {
    use PrinterPatch::Site;
    assert_change!("remove" "site" => Site(ComplexChange::Remove));
    assert_change!("add" "site", { "building": "B", "room": null, "doors": ["x"] } =>
    Site(ComplexChange::Update { filter: None, changes }) if matches!(changes[..], [
        SitePatch::Building(Change::Set(_)),
        SitePatch::Room(Change::Remove),
        SitePatch::Doors(ListChange::Add(_)),
    ]));
    assert_change!("remove" r#"site[room pr].room"# => Site(ComplexChange::Update { filter: Some(_), changes })
        if matches!(changes[..], [SitePatch::Room(Change::Remove)]));
}

#[test]
fn elements_arrive_whole_and_removals_as_plain_values() {
    use ListChange::*;
    use PrinterPatch::Trays;
    assert_change!("add" "trays", [{ "value": 3 }] => Trays(Add(trays)) if trays[0].value == 3);
    assert_change!("remove" "trays[value eq 1 or value eq 2]" => Trays(RemoveValues(values)) if values == &[1, 2]);
    assert_change!("remove" "trays", [{ "value": 2 }] => Trays(RemoveValues(values)) if values == &[2]);
    assert_change!("remove" "trays[value eq 1 and type pr]" => Trays(RemoveMatching(filter))
        if filter.matches(&tray(1, "x")) && !filter.matches(&tray(2, "x")));
    assert_change!("remove" "trays[value eq 300]" => Trays(RemoveMatching(_)));
    assert_change!("replace" "trays[value eq 1]", { "value": 4 } => Trays(ReplaceMatching { .. }));
}

#[test]
fn sub_attributes_of_elements_arrive_with_their_filters() {
    use ListChange::*;
    use PrinterPatch::Trays;
    assert_change!("replace" "trays.type", "x" => Trays(Update { filter: None, changes })
        if matches!(changes[..], [TrayPatch::Type(Change::Set(_))]));
    assert_change!("add" "trays[value eq 1]", { "type": "x" } => Trays(Update { filter: Some(_), changes })
        if matches!(changes[..], [TrayPatch::Type(Change::Set(_))]));
    assert_change!("remove" r#"trays[value eq 1].sizes[value eq "A4"]"# => Trays(Update { filter: Some(_), changes })
        if matches!(&changes[..], [TrayPatch::Sizes(RemoveValues(sizes))] if sizes == &["A4"]));
}

#[test]
fn an_extension_nests_its_own_patch_enum() {
    use ExtensionChange::*;
    assert_change!("remove" LEASE => PrinterPatch::Lease(Remove));
    assert_change!("add" LEASE, { "lessor": "Z" } => PrinterPatch::Lease(Update(LeasePatch::Lessor(Change::Set(_)))));
    assert_change!("remove" "urn:example:Lease:spares[value eq 1].type" =>
        PrinterPatch::Lease(Update(LeasePatch::Spares(ListChange::Update { filter: Some(_), changes })))
        if matches!(changes[..], [TrayPatch::Type(Change::Remove)]));
}

#[test]
fn a_filtered_add_follows_the_rules() {
    let add = json!([{ "op": "add", "path": "trays[value eq 1]", "value": { "value": 5 } }]);
    let changes = patch_under::<Printer>(&Rules::scim_sdk(), add).changes().unwrap();
    assert!(matches!(changes[..], [PrinterPatch::Trays(ListChange::Add(_))]), "{changes:?}");
}

#[test]
fn values_are_checked_before_they_become_changes() {
    for value in [json!({ "speed": 5 }), json!({ "trays": [{ "type": "no value" }] })] {
        let error =
            patch::<Printer>(json!([{ "op": "add", "value": value }])).changes().unwrap_err();
        assert_eq!(error.scim_type(), Some(ScimType::InvalidValue), "{error}");
    }
}

#[test]
fn an_operation_without_a_path_is_split_and_prints_no_secret() {
    let value = json!({ "pin": "4711", "password": "hunter2", "site": { "room": "9" } });
    let changes = patch::<Printer>(json!([{ "op": "replace", "value": value }])).changes().unwrap();
    let mut printed: Vec<_> = changes.iter().map(|change| format!("{change:?}")).collect();
    printed.sort();
    assert_eq!(printed, ["Password(Set(..))", "Pin(Set(..))", "Site(Update([Room(Set(..))]))"]);
}

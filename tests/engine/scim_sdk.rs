//! Each kind of operation on each state of its target, under the `scim_sdk` preset. Its clients
//! wrap every value in an array and send objects as JSON text.

use scim_runtime::Rules;

#[test]
fn without_a_path_add_and_replace_differ_only_for_lists_and_complex_values() {
    patches! { [Rules::scim_sdk()];
        {"callSign": "A"}, [{"op": "add", "value": [r#"{"callSign": "B"}"#]}] => {"callSign": "B"};
        {"callSign": "A"}, [{"op": "replace", "value": {"callSign": "B"}}] => {"callSign": "B"};
        {"ports": ["Oslo"]}, [{"op": "add", "value": {"ports": ["Kiel"]}}] => {"ports": ["Oslo", "Kiel"]};
        {"ports": ["Oslo"]}, [{"op": "replace", "value": {"ports": ["Kiel"]}}] => {"ports": ["Kiel"]};
        {"engine": {"maker": "M"}}, [{"op": "add", "value": {"engine": {"model": "G"}}}]
            => {"engine": {"maker": "M", "model": "G"}};
        {"engine": {"maker": "M"}}, [{"op": "replace", "value": {"engine": {"model": "G"}}}]
            => {"engine": {"model": "G"}};
        {"radios": [{"value": "a"}]}, [{"op": "add", "value": {"radios": [{"value": "b"}]}}]
            => {"radios": [{"value": "a"}, {"value": "b"}]};
        {"radios": [{"value": "a"}]}, [{"op": "replace", "value": {"radios": [{"value": "b"}]}}]
            => {"radios": [{"value": "b"}]};
        {}, [{"op": "add", "value": [{"callSign": "A"}, {"berths": 2}]}] => "invalidValue";
        {}, [{"op": "add", "value": ["A"]}] => "invalidValue";
    }
}

#[test]
fn a_simple_attribute_is_set_and_removed() {
    for op in ["add", "replace"] {
        patches! { [Rules::scim_sdk()];
            {"callSign": "A"}, [[op, "callSign", ["B"]]] => {"callSign": "B"};
            {}, [[op, "callSign", ["B"]]] => {"callSign": "B"};
            {}, [[op, "callSign", ["B", "C"]]] => "invalidValue";
        }
    }
    patches! { [Rules::scim_sdk()];
        {"callSign": "A"}, [["remove", "callSign"]] => {};
        {}, [["remove", "callSign"]] => "noTarget";
        {}, [["remove", "name"]] => "mutability";
    }
}

#[test]
fn a_complex_attribute_is_merged_by_add_and_swapped_by_replace() {
    let value = [r#"{"model": "G", "power": 10}"#];
    patches! { [Rules::scim_sdk()];
        {"engine": {"maker": "M"}}, [["add", "engine", value]]
            => {"engine": {"maker": "M", "model": "G", "power": 10}};
        {}, [["add", "engine", value]] => {"engine": {"model": "G", "power": 10}};
        {"engine": {"maker": "M"}}, [["replace", "engine", value]] => {"engine": {"model": "G", "power": 10}};
        {}, [["replace", "engine", value]] => {"engine": {"model": "G", "power": 10}};
        {"engine": {"maker": "M"}}, [["remove", "engine"]] => {};
        {}, [["remove", "engine"]] => "noTarget";
    }
}

#[test]
fn a_sub_attribute_creates_its_parent_and_needs_a_value_to_be_removed() {
    for op in ["add", "replace"] {
        patches! { [Rules::scim_sdk()];
            {}, [[op, "engine.model", ["G"]]] => {"engine": {"model": "G"}};
            {"engine": {"model": "F"}}, [[op, "engine.model", ["G"]]] => {"engine": {"model": "G"}};
            {"engine": {"maker": "M"}}, [[op, "engine.model", ["G"]]] => {"engine": {"maker": "M", "model": "G"}};
        }
    }
    patches! { [Rules::scim_sdk()];
        {}, [["remove", "engine.model"]] => "noTarget";
        {"engine": {"maker": "M", "model": "G"}}, [["remove", "engine.model"]] => {"engine": {"maker": "M"}};
        {"engine": {"maker": "M"}}, [["remove", "engine.model"]] => "noTarget";
    }
}

#[test]
fn a_list_of_complex_values_is_extended_exchanged_and_removed() {
    let two = [r#"{"value": "b", "type": "hf"}"#, r#"{"value": "c"}"#];
    patches! { [Rules::scim_sdk()];
        {"radios": [{"value": "a"}]}, [["add", "radios", two]]
            => {"radios": [{"value": "a"}, {"value": "b", "type": "hf"}, {"value": "c"}]};
        {}, [["add", "radios", two]] => {"radios": [{"value": "b", "type": "hf"}, {"value": "c"}]};
        {"radios": [{"value": "a"}]}, [["replace", "radios", two]]
            => {"radios": [{"value": "b", "type": "hf"}, {"value": "c"}]};
        {}, [["replace", "radios", two]] => {"radios": [{"value": "b", "type": "hf"}, {"value": "c"}]};
        {"radios": [{"value": "a"}]}, [["remove", "radios"]] => {};
        {}, [["remove", "radios"]] => "noTarget";
    }
}

#[test]
fn a_sub_attribute_without_a_filter_reaches_every_element() {
    for op in ["add", "replace"] {
        patches! { [Rules::scim_sdk()];
            {}, [[op, "radios.type", ["hf"]]] => "same";
            {"radios": [{"value": "a", "type": "vhf"}, {"value": "b"}]}, [[op, "radios.type", ["hf"]]]
                => {"radios": [{"value": "a", "type": "hf"}, {"value": "b", "type": "hf"}]};
        }
    }
    patches! { [Rules::scim_sdk()];
        {}, [["remove", "radios.type"]] => "noTarget";
        {"radios": [{"value": "a", "type": "vhf"}, {"value": "b"}]}, [["remove", "radios.type"]]
            => {"radios": [{"value": "a"}, {"value": "b"}]};
        {"radios": [{"value": "a"}]}, [["remove", "radios.type"]] => "same";
    }
}

#[test]
fn a_list_inside_every_element_is_extended_exchanged_and_removed() {
    let start =
        serde_json::json!({"holds": [{"label": "fore", "cargo": ["salt"]}, {"label": "aft"}]});
    patches! { [Rules::scim_sdk()];
        {}, [["add", "holds.cargo", ["cod", "oil"]]] => "same";
        start, [["add", "holds.cargo", ["cod", "oil"]]] => {"holds": [
            {"label": "fore", "cargo": ["salt", "cod", "oil"]}, {"label": "aft", "cargo": ["cod", "oil"]}]};
        {}, [["replace", "holds.cargo", ["cod", "oil"]]] => "same";
        start, [["replace", "holds.cargo", ["cod", "oil"]]] => {"holds": [
            {"label": "fore", "cargo": ["cod", "oil"]}, {"label": "aft", "cargo": ["cod", "oil"]}]};
        {}, [["remove", "holds.cargo"]] => "noTarget";
        start, [["remove", "holds.cargo"]] => {"holds": [{"label": "fore"}, {"label": "aft"}]};
        {"holds": [{"label": "aft"}]}, [["remove", "holds.cargo"]] => "same";
    }
}

#[test]
fn a_filter_suits_a_simple_list_but_not_a_simple_value() {
    patches! { [Rules::scim_sdk()];
        {"ports": ["Oslo", "Kiel"]}, [["remove", r#"ports[value eq "Kiel"]"#]] => {"ports": ["Oslo"]};
        {"ports": ["Oslo"]}, [["remove", r#"ports[value eq "Kiel"]"#]] => "noTarget";
        {}, [["add", r#"name[type eq "hf"]"#, ["Skua"]]] => "invalidFilter";
    }
}

#[test]
fn a_filter_on_a_single_complex_value_must_match() {
    let path = r#"engine[maker eq "M"].model"#;
    for operation in [vec!["add", path, "G"], vec!["replace", path, "G"], vec!["remove", path]] {
        patches! { [Rules::scim_sdk()];
            {}, [operation] => "noTarget";
            {"engine": {"model": "F"}}, [operation] => "noTarget";
            {"engine": {"maker": "N", "model": "F"}}, [operation] => "noTarget";
        }
    }
    patches! { [Rules::scim_sdk()];
        {"engine": {"maker": "M"}}, [["add", path, ["G"]]] => {"engine": {"maker": "M", "model": "G"}};
        {"engine": {"maker": "M"}}, [["replace", path, ["G"]]] => {"engine": {"maker": "M", "model": "G"}};
        {"engine": {"maker": "M", "model": "F"}}, [["remove", path]] => {"engine": {"maker": "M"}};
    }
}

#[test]
fn a_filtered_sub_attribute_changes_in_every_match() {
    let path = r#"radios[value eq "a"].display"#;
    let start = serde_json::json!({"radios": [
        {"value": "a", "type": "hf", "display": "x"}, {"value": "b", "display": "x"}, {"value": "a"}]});
    for op in ["add", "replace"] {
        patches! { [Rules::scim_sdk()];
            {}, [[op, path, ["y"]]] => "noTarget";
            start, [[op, path, ["y"]]] => {"radios": [{"value": "a", "type": "hf", "display": "y"},
                {"value": "b", "display": "x"}, {"value": "a", "display": "y"}]};
            {"radios": [{"value": "b"}]}, [[op, path, ["y"]]] => "noTarget";
        }
    }
    patches! { [Rules::scim_sdk()];
        {}, [["remove", path]] => "noTarget";
        start, [["remove", path]]
            => {"radios": [{"value": "a", "type": "hf"}, {"value": "b", "display": "x"}, {"value": "a"}]};
        {"radios": [{"value": "b"}]}, [["remove", path]] => "noTarget";
    }
}

#[test]
fn filtered_elements_are_joined_by_add_swapped_by_replace_and_removed() {
    let (path, value) = (r#"radios[type eq "hf"]"#, [r#"{"value": "n"}"#]);
    let start = serde_json::json!({"radios": [
        {"value": "a", "type": "hf"}, {"value": "b"}, {"value": "c", "type": "hf"}]});
    patches! { [Rules::scim_sdk()];
        start, [["add", path, value]] => {"radios": [
            {"value": "a", "type": "hf"}, {"value": "b"}, {"value": "c", "type": "hf"}, {"value": "n"}]};
        start, [["replace", path, value]] => {"radios": [{"value": "n"}, {"value": "b"}]};
        start, [["remove", path]] => {"radios": [{"value": "b"}]};
    }
    for operation in
        [vec!["add", path, value[0]], vec!["replace", path, value[0]], vec!["remove", path]]
    {
        patches! { [Rules::scim_sdk()];
            {}, [operation] => "noTarget";
            {"radios": [{"value": "b"}]}, [operation] => "noTarget";
        }
    }
}

#[test]
fn a_filter_on_a_list_inside_an_element_needs_each_of_its_terms() {
    let path = r#"holds[cargo eq "salt" and cargo eq "cod"].cargo"#;
    let start = serde_json::json!({"holds": [{"label": "fore", "cargo": ["salt", "tar", "cod"]}, {"cargo": ["salt"]}]});
    patches! { [Rules::scim_sdk()];
        start, [["add", path, ["salt", "oil"]]]
            => {"holds": [{"label": "fore", "cargo": ["salt", "tar", "cod", "oil"]}, {"cargo": ["salt"]}]};
        start, [["replace", path, ["salt", "oil"]]]
            => {"holds": [{"label": "fore", "cargo": ["salt", "oil"]}, {"cargo": ["salt"]}]};
        start, [["remove", path]] => {"holds": [{"label": "fore"}, {"cargo": ["salt"]}]};
    }
    for operation in [vec!["add", path, "oil"], vec!["replace", path, "oil"], vec!["remove", path]]
    {
        patches! { [Rules::scim_sdk()];
            {}, [operation] => "noTarget";
            {"holds": [{"cargo": ["salt"]}, {"cargo": ["cod"]}]}, [operation] => "noTarget";
            {"holds": [{"label": "fore"}]}, [operation] => "noTarget";
        }
    }
}

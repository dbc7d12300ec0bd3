#![no_main]

use scim_cli::{SchemaSet, compare, generate};

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let Ok(set) = SchemaSet::from_json(json) else { return };
    assert_eq!(compare(&set, &set), []);
    let Ok(generated) = generate(&set) else { return };
    for warning in generated.warnings() {
        assert!(!warning.to_string().contains(char::is_control));
    }
    // No text of the document may have become an item of its own.
    let file = syn::parse_file(generated.code()).unwrap();
    assert!(file.items.iter().all(|item| matches!(item, syn::Item::Use(_) | syn::Item::Struct(_))));
});

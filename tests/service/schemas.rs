//! The documents in `schemas/` are those that the structs give.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;

#[test]
fn the_schema_files_are_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas");
    let documents =
        [User::descriptor(), Group::descriptor()].map(|kind| kind.documents(&Rules::default()));
    let file = |document: &scim_runtime::SchemaDocument| {
        let text = serde_json::to_string_pretty(document).unwrap() + "\n";
        (folder.join(document.name()).with_extension("json"), text)
    };
    let generated: BTreeMap<_, _> = documents.iter().flatten().map(file).collect();
    let present = || {
        let paths = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "json"))
    };
    if env::var_os("UPDATE_SCHEMAS").is_some() {
        present().for_each(|path| fs::remove_file(path).unwrap());
        generated.iter().for_each(|(path, text)| fs::write(path, text).unwrap());
    }
    let read = |path| (fs::read_to_string(&path).unwrap().replace("\r\n", "\n"), path);
    assert!(
        present().map(read).map(|(text, path)| (path, text)).collect::<BTreeMap<_, _>>()
            == generated,
        "schemas/ is stale; run `UPDATE_SCHEMAS=1 cargo test -p scim-tests --test service schema_files`"
    );
}

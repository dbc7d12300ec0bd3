//! The `case_tests!` macro: one test for each case and preset.

#[path = "../support/cases/syntax.rs"]
mod syntax;

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use syntax::{logical_lines, split_presets};

pub fn macro_definition() -> io::Result<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut modules = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "case") {
            let name = identifier(&path.file_stem().unwrap_or_default().to_string_lossy());
            modules.push(format!("mod {name} {{\n{}}}\n", tests(&fs::read_to_string(path)?)));
        }
    }
    modules.sort();
    Ok(format!(
        "/// Declares a test for each case and preset, which passes its [`Case`] to the named async\n\
         /// function. Attributes before the name, such as `#[ignore]`, go on every test.\n\
         #[macro_export]\n\
         macro_rules! case_tests {{ ($(#[$attribute:meta])* $run:ident) => {{\n{}}}; }}\n",
        modules.concat()
    ))
}

/// A module for each preset, with the tests of one file.
fn tests(text: &str) -> String {
    let lines = logical_lines(text);
    let mut by_preset = BTreeMap::<&str, String>::new();
    for case in lines.chunk_by(|_, next| !next.starts_with("== ")) {
        let heading = case[0].strip_prefix("== ").expect("a file starts with a title");
        let (presets, title) = split_presets(heading);
        for preset in presets {
            by_preset.entry(preset).or_default().push_str(&format!(
                "#[::tokio::test] $(#[$attribute])* async fn {}() {{ \
                 super::super::$run($crate::Case::new({preset:?}, &{:?})).await }}\n",
                identifier(title),
                &case[1..]
            ));
        }
    }
    let module = |(preset, tests)| format!("mod {} {{\n{tests}}}\n", identifier(preset));
    by_preset.into_iter().map(module).collect()
}

fn identifier(title: &str) -> String {
    let title = title.replace('\'', "").to_lowercase();
    let words: Vec<_> =
        title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let prefix = if title.starts_with(|c: char| c.is_ascii_digit()) { "_" } else { "r#" };
    format!("{prefix}{}", words.join("_"))
}

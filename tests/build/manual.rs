//! One documented module for each page of the manual, whose Rust blocks become doctests.

use std::path::Path;
use std::{fs, io};

/// Pages that run as doctests of their own crate, which this one does not depend on.
const TESTED_ELSEWHERE: &[&str] = &["client.md", "command.md", "sync.md"];

pub fn doctests() -> io::Result<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    println!("cargo::rerun-if-changed={}", root.join("docs").display());
    let mut pages = vec![root.join("README.md")];
    for entry in fs::read_dir(root.join("docs"))? {
        pages.push(entry?.path());
    }
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.retain(|page| !TESTED_ELSEWHERE.iter().any(|name| page.ends_with(name)));
    let module = |page: &Path| {
        let name = page.file_stem().unwrap_or_default().to_string_lossy();
        let name = name.to_lowercase().replace('-', "_");
        format!("#[doc = include_str!({page:?})]\nmod {name} {{}}\n")
    };
    Ok(pages.iter().map(|page| module(page)).collect())
}

//! Writes a module for each set of documents, and the list of them.

mod attributes;
mod schemas;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use fastrand::Rng;
use scim_cli::SchemaSet;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let mut sources = files(Path::new("documents"))?;
    if let Some(folder) = setting("SCIM_DOCUMENTS") {
        sources.extend(files(Path::new(&folder))?);
    }
    let first: u64 = setting("SCIM_SEED").map_or(Ok(1), |seed| seed.parse())?;
    let rounds: u64 = setting("SCIM_ROUNDS").map_or(Ok(8), |rounds| rounds.parse())?;
    for seed in first..first + rounds {
        let rng = &mut Rng::with_seed(seed);
        sources.push((format!("sound_{seed}"), schemas::sound(rng).to_string().into()));
        sources.push((format!("wild_{seed}"), schemas::wild(rng).to_string().into()));
    }

    let folder = PathBuf::from(env::var("OUT_DIR")?);
    let (mut modules, mut cases) = (String::new(), String::new());
    for (name, source) in sources {
        let generated = scim_cli::generate(&SchemaSet::from_json(&source)?)?;
        let (json, file) = (folder.join(format!("{name}.json")), folder.join(format!("{name}.rs")));
        fs::write(&json, source)?;
        fs::write(&file, generated.code())?;
        let describe =
            |ty| format!("<{name}::{ty} as scim_runtime::__private::Structure>::describe()");
        let types = Vec::from_iter(types_with_a_schema(generated.code()).map(describe)).join(", ");
        modules += &format!("#[allow(missing_docs)] pub mod {name} {{ include!({file:?}); }}\n");
        cases += &format!(
            "Case {{ name: {name:?}, source: include_bytes!({json:?}), file: {file:?}, types: vec![{types}] }},\n"
        );
    }
    let list = format!("/// Every case.\npub fn cases() -> Vec<Case> {{ vec![\n{cases}] }}\n");
    Ok(fs::write(folder.join("cases.rs"), modules + &list)?)
}

fn setting(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}

fn files(folder: &Path) -> Outcome<Vec<(String, Vec<u8>)>> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().replace(['-', '.'], "_");
        Ok((name.to_lowercase(), fs::read(path)?))
    };
    fs::read_dir(folder)?.map(read).collect()
}

fn types_with_a_schema(code: &str) -> impl Iterator<Item = &str> {
    let items = code.split("\n#[derive(").skip(1);
    let items =
        items.filter(|item| item.lines().next().is_some_and(|l| !l.contains("ScimComplex")));
    items.filter_map(|item| item.split_once("\npub struct ")?.1.split(' ').next())
}

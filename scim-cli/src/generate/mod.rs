//! From schemas to Rust: decide the types, repair what the derive would refuse, and print.

mod code;
mod comment;
mod fields;
mod names;
mod repair;
mod resource;
mod resource_types;
mod standard;
mod structs;

use std::collections::HashSet;

use crate::error::Error;
use crate::place::Place;
use crate::schema::SchemaSet;
use crate::warning::{Reporter, Warning};

/// The result of [`generate`].
#[derive(Debug, Clone)]
pub struct Generated {
    code: String,
    warnings: Vec<Warning>,
}

impl Generated {
    /// Formatted Rust, for a file of its own or for `include!`. It needs only `scim-runtime`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Every way in which the code departs from the documents, those of reading them included.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Writes a struct for each resource type, extension and complex attribute.
///
/// It fails only if the set holds nothing to write one for.
pub fn generate(set: &SchemaSet) -> Result<Generated, Error> {
    let mut warnings = set.warnings.clone();
    let report = &mut Reporter::new(Place::default(), &mut warnings);
    let set = resource_types::complete(set, report);
    let structs = structs::of(&set, report)?;
    if structs.is_empty() {
        let cause = warnings.last().map(|warning| format!(" ({warning})")).unwrap_or_default();
        return Err(Error(format!(
            "the documents hold no schema to generate a struct from{cause}"
        )));
    }
    // A schema that several types use is repaired once for each.
    let mut said = HashSet::new();
    warnings.retain(|warning| said.insert(warning.clone()));
    Ok(Generated { code: code::print(&structs), warnings })
}

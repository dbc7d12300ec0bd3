//! Generated code for the files in `documents` and for random schemas, all in one compilation.
//!
//! `SCIM_SEED` picks other random schemas, `SCIM_ROUNDS` sets how many, and `SCIM_DOCUMENTS` names
//! a folder of further files. A description that became a doctest would fail as one of this crate.

#![deny(warnings)]

use scim_runtime::schema::Descriptor;

/// One set of documents, and what became of it.
pub struct Case {
    /// The name of its module.
    pub name: &'static str,
    /// The documents.
    pub source: &'static [u8],
    /// The file that holds the code.
    pub file: &'static str,
    /// The resources and extensions in the code.
    pub types: Vec<&'static Descriptor>,
}

include!(concat!(env!("OUT_DIR"), "/cases.rs"));

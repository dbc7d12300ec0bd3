//! Where a command's input comes from.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::PathBuf;
use std::{fmt, fs};

use scim_cli::SchemaSet;

use crate::output::Failure;

#[derive(Clone, PartialEq)]
pub enum Source {
    File(PathBuf),
    StandardInput,
}

impl From<OsString> for Source {
    fn from(argument: OsString) -> Self {
        if argument == "-" { Self::StandardInput } else { Self::File(argument.into()) }
    }
}

impl Source {
    /// Refuses a command line that would read standard input after it has ended.
    pub fn check_distinct<'a>(all: impl IntoIterator<Item = &'a Self>) -> Result<(), Failure> {
        match all.into_iter().filter(|source| **source == Self::StandardInput).count() {
            0 | 1 => Ok(()),
            _ => Err("standard input can be read only once".into()),
        }
    }

    pub fn add_schemas_to(&self, set: &mut SchemaSet) -> Result<(), Failure> {
        let json = self.bytes().map_err(|error| format!("cannot read {self}: {error}"))?;
        Ok(set.add_json(&json).map_err(|error| format!("{self}: {error}"))?)
    }

    fn bytes(&self) -> io::Result<Vec<u8>> {
        match self {
            Self::File(path) => fs::read(path),
            Self::StandardInput => {
                let mut bytes = Vec::new();
                io::stdin().read_to_end(&mut bytes).map(|_| bytes)
            }
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::StandardInput => f.write_str("standard input"),
        }
    }
}

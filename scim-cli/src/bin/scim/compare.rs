//! `scim compare`.

use std::process::ExitCode;

use scim_cli::{Difference, SchemaSet};

use crate::output::{self, Failure};
use crate::source::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// What clients were written for: a file, - for standard input, or a server's base URL
    old: Source,
    /// What they will meet, given in the same way. A server's token is in SCIM_TOKEN
    new: Source,
}

pub fn run(Arguments { old, new }: &Arguments) -> Result<ExitCode, Failure> {
    Source::check_distinct([old, new])?;
    let mut differences = scim_cli::compare(&read(old)?, &read(new)?);
    differences.sort_by_key(|difference| !difference.is_breaking());
    output::result(&differences.iter().map(line).collect::<String>())?;
    let breaking = differences.iter().filter(|difference| difference.is_breaking()).count();
    output::note(match differences.len() {
        0 => "no differences".to_owned(),
        1 => format!("1 difference, {breaking} breaking"),
        all => format!("{all} differences, {breaking} breaking"),
    });
    Ok(if breaking == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn read(source: &Source) -> Result<SchemaSet, Failure> {
    let mut set = SchemaSet::default();
    source.add_schemas_to(&mut set)?;
    // An export that went wrong must not pass for one from which nothing was removed.
    if set.is_empty() {
        return Err(format!("{source} holds no schema or resource type").into());
    }
    for warning in set.warnings() {
        output::note(format_args!("warning: {source}: {warning}"));
    }
    Ok(set)
}

fn line(difference: &Difference) -> String {
    let verdict = if difference.is_breaking() { "breaking" } else { "compatible" };
    format!("{verdict:10}  {difference}\n")
}

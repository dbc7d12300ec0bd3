//! `scim generate`.

use std::process::ExitCode;

use scim_cli::SchemaSet;

use crate::output::{self, Failure};
use crate::source::Source;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file, - for standard input, or a server's base URL (its token in SCIM_TOKEN)
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<Source>,
}

pub fn run(Arguments { sources }: &Arguments) -> Result<ExitCode, Failure> {
    Source::check_distinct(sources)?;
    let mut set = SchemaSet::default();
    sources.iter().try_for_each(|source| source.add_schemas_to(&mut set))?;
    let generated = scim_cli::generate(&set)?;
    generated
        .warnings()
        .iter()
        .for_each(|warning| output::note(format_args!("warning: {warning}")));
    output::result(generated.code())?;
    Ok(ExitCode::SUCCESS)
}

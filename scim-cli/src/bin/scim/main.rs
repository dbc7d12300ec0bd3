//! The `scim` command.

mod compare;
mod generate;
mod output;
mod server;
mod source;
mod sync;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Tools for SCIM 2.0 schemas and servers.
#[derive(Parser)]
#[command(name = "scim", version)]
struct Options {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print Rust structs for schema and resource type documents
    Generate(generate::Arguments),
    /// List how two sets of schemas differ; exit with 1 if a difference breaks a client
    Compare(compare::Arguments),
    /// Make a server hold the users and groups of a file or another server; exit with 1 if anything
    /// was not carried out
    Sync(Box<sync::Arguments>),
}

fn main() -> ExitCode {
    let outcome = match Options::parse().command {
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Sync(arguments) => sync::run(&arguments),
    };
    outcome.unwrap_or_else(|failure| {
        output::note(format_args!("error: {failure}"));
        ExitCode::from(2)
    })
}

//! What scim-sqlx costs: in exchanges, in bytes, in a first import, in a migration, and at scale.
//!
//! It measures SQLite, and PostgreSQL too if `SCIM_TEST_POSTGRES_URL` is set.

mod database;
mod exchanges;
mod import;
mod migration;
#[allow(dead_code, reason = "only its count is used")]
#[path = "../../../tests/support/relay.rs"]
mod relay;
mod requests;
mod scale;
mod seed;
mod server;
mod size;
mod users;

use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use crate::database::Engine;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
struct Options {
    /// What to measure; by default, everything
    parts: Vec<Part>,
    /// Users in the large directory, in whole thousands; the small one has 10,000
    #[arg(long, default_value_t = 1_000_000)]
    users: usize,
    /// Members of the large group; the small one has 2,000
    #[arg(long, default_value_t = 100_000)]
    members: usize,
    /// Requests of each kind to each directory
    #[arg(long, default_value_t = 500)]
    rounds: usize,
    /// Leave SQLite out
    #[arg(long)]
    only_postgres: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Exchanges with PostgreSQL for each kind of request
    Exchanges,
    /// Bytes for each user
    Size,
    /// Bulk against single requests, and a first import against plain INSERTs
    Import,
    /// The migration of a large directory from format 1, and then its requests against a small one's
    Scale,
}

#[tokio::main]
async fn main() -> Result<ExitCode> {
    let options = Options::parse();
    let wants = |part| options.parts.is_empty() || options.parts.contains(&part);
    let sqlite = (!options.only_postgres).then_some(Engine::Sqlite);
    let postgres = std::env::var("SCIM_TEST_POSTGRES_URL").ok().map(Engine::Postgres);
    let mut holds = true;
    if let Some(postgres) = postgres.as_ref().filter(|_| wants(Part::Exchanges)) {
        holds &= exchanges::report(postgres).await?;
    }
    for engine in sqlite.iter().chain(&postgres) {
        if wants(Part::Size) {
            holds &= size::report(engine).await?;
        }
        if wants(Part::Import) {
            holds &= import::report(engine).await?;
        }
        if wants(Part::Scale) {
            holds &= scale::report(engine, options.users, options.members, options.rounds).await?;
        }
    }
    if !holds {
        eprintln!("a figure is beyond its limit");
    }
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

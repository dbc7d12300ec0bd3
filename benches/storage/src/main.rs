//! Times the same requests against a small and a large directory, and compares them.
//!
//! It measures SQLite, and PostgreSQL too if `SCIM_TEST_POSTGRES_URL` is set.

mod database;
mod measure;
mod seed;
mod server;

use std::process::ExitCode;

use clap::Parser;

use crate::database::Database;
use crate::measure::Directory;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How much more the large directory may cost.
const HIGHEST_RATIO: f64 = 2.0;

#[derive(Parser)]
struct Options {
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

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<ExitCode> {
    let options = Options::parse();
    let mut scales = true;
    if !options.only_postgres {
        let databases = [Database::sqlite()?, Database::sqlite()?];
        scales &= compare("SQLite", databases, &options).await?;
    }
    if let Ok(url) = std::env::var("SCIM_TEST_POSTGRES_URL") {
        let small = Database::postgres(&url, "bench_small").await?;
        let large = Database::postgres(&url, "bench_large").await?;
        scales &= compare("PostgreSQL", [small, large], &options).await?;
    }
    Ok(if scales { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Prints a table, and says whether every ratio is low enough.
async fn compare(name: &str, [small, large]: [Database; 2], options: &Options) -> Result<bool> {
    let Options { users, members, rounds, .. } = *options;
    let directories =
        [Directory::new(small, 10_000, 2_000).await?, Directory::new(large, users, members).await?];
    println!("\n| {name} | 10000 users, 2000 members | {users} users, {members} members | Ratio |");
    println!("|---|---|---|---|");
    let mut scales = true;
    let mut row = |what: &str, unit: &str, [small, large]: [f64; 2]| {
        println!("| {what} | {small:.2} {unit} | {large:.2} {unit} | {:.2} |", large / small);
        scales &= large / small <= HIGHEST_RATIO;
    };
    for (what, request) in measure::REQUESTS {
        row(what, "ms", measure::medians(&directories, request, rounds)?);
    }
    let [small, large] = &directories;
    let memory = [small.peak_memory()?, large.peak_memory()?];
    row("Server's peak memory, after paging through every user", "MiB", memory);
    Ok(scales)
}

//! The same requests against a small and a large directory, both migrated from format 1.

use crate::database::{Database, Engine};
use crate::requests::{self, Directory};
use crate::server::Server;
use crate::{Result, migration, seed};

/// How much more the large directory may cost.
const HIGHEST_RATIO: f64 = 2.0;

/// Prints the migration's time and a table, and says whether every ratio is low enough.
pub async fn report(engine: &Engine, users: usize, members: usize, rounds: usize) -> Result<bool> {
    let (small, large) = (Database::new(engine).await?, Database::new(engine).await?);
    seed::format_1(&small, 10_000, 2_000).await?;
    seed::format_1(&large, users, members).await?;
    drop(Server::start(&small.url)?);
    let [before, after] = migration::run(&large, users).await?.map(|time| time.as_secs_f64());
    println!(
        "\n{engine}: {users} users were migrated in {:.1} s: {before:.1} s until the kill, and {after:.1} s after it",
        before + after
    );
    small.settle().await?;
    large.settle().await?;

    let directories =
        [Directory::new(small, 10_000, 2_000)?, Directory::new(large, users, members)?];
    println!(
        "\n| {engine} | 10000 users, 2000 members | {users} users, {members} members | Ratio |"
    );
    println!("|---|---|---|---|");
    let mut scales = true;
    let mut row = |what: &str, unit: &str, [small, large]: [f64; 2]| {
        println!("| {what} | {small:.2} {unit} | {large:.2} {unit} | {:.2} |", large / small);
        scales &= large / small <= HIGHEST_RATIO;
    };
    for (what, request) in requests::REQUESTS {
        row(what, "ms", requests::medians(&directories, request, rounds)?);
    }
    let [small, large] = &directories;
    let memory = [small.peak_memory()?, large.peak_memory()?];
    row("Server's peak memory, after paging through every user", "MiB", memory);
    Ok(scales)
}

//! Creating many users: in bulk against one by one, and against plain INSERTs of their JSON.

use std::time::{Duration, Instant};

use scim_sqlx::sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection, query};
use serde_json::Value;

use crate::Result;
use crate::database::{Database, Engine};
use crate::server::Server;
use crate::users::{self, FIRST};

type Kind = fn(usize) -> Value;

const KINDS: [(&str, Kind); 2] = [("Small", users::small), ("Full", users::full)];
/// How much faster than single requests a bulk request must be, on SQLite.
const LOWEST_GAIN: f64 = 5.0;
/// The users of one bulk request, and of one INSERT of the floor.
const BATCH: usize = 1_000;

/// Prints two tables, and says whether bulk gains enough.
pub async fn report(engine: &Engine) -> Result<bool> {
    let mut holds = true;
    println!("\n| {engine}: 1,000 creates | Single requests | One bulk request | Gain |");
    println!("|---|---|---|---|");
    for (name, user) in KINDS {
        let [single, bulk] = single_and_bulk(engine, user).await?.map(|time| time.as_secs_f64());
        println!("| {name} users | {single:.2} s | {bulk:.2} s | {:.1} |", single / bulk);
        holds &= matches!(engine, Engine::Postgres(_)) || single / bulk >= LOWEST_GAIN;
    }
    println!(
        "\n| {engine}: a first import of 10,000 | Floor | In bulk | Ratio |\n|---|---|---|---|"
    );
    for (name, user) in KINDS {
        let [floor, bulk] = floor_and_import(engine, user).await?.map(|time| time.as_secs_f64());
        println!("| {name} users | {floor:.2} s | {bulk:.2} s | {:.0} |", bulk / floor);
    }
    Ok(holds)
}

/// The medians of three rounds, in which the two take turns.
async fn single_and_bulk(engine: &Engine, user: Kind) -> Result<[Duration; 2]> {
    let databases = [Database::new(engine).await?, Database::new(engine).await?];
    let (single, bulk) = (Server::start(&databases[0].url)?, Server::start(&databases[1].url)?);
    let mut times = [Vec::new(), Vec::new()];
    for from in (FIRST..FIRST + 3 * BATCH).step_by(BATCH) {
        let bodies: Vec<_> = (from..from + BATCH).map(|n| user(n).to_string()).collect();
        let start = Instant::now();
        for body in &bodies {
            single.send_text("POST", "/Users", body, 201)?;
        }
        times[0].push(start.elapsed());
        times[1].push(in_bulk(&bulk, user, from)?);
    }
    Ok(times.map(|mut times| *times.select_nth_unstable(1).1))
}

/// The two take turns, a batch each.
async fn floor_and_import(engine: &Engine, user: Kind) -> Result<[Duration; 2]> {
    let (plain, store) = (Database::new(engine).await?, Database::new(engine).await?);
    let journal = if plain.is_sqlite() { "PRAGMA journal_mode = WAL;" } else { "" };
    plain.run(format!("{journal} CREATE TABLE users (body TEXT NOT NULL)")).await?;
    let server = Server::start(&store.url)?;
    let mut times = [Duration::ZERO; 2];
    for from in (FIRST..FIRST + 10 * BATCH).step_by(BATCH) {
        times[0] +=
            insert(&plain, (from..from + BATCH).map(|n| user(n).to_string()).collect()).await?;
        times[1] += in_bulk(&server, user, from)?;
    }
    Ok(times)
}

fn in_bulk(server: &Server, user: Kind, from: usize) -> Result<Duration> {
    let request = users::bulk((from..from + BATCH).map(user)).to_string();
    let start = Instant::now();
    server.create_in_bulk(&request, BATCH).map(|()| start.elapsed())
}

/// One statement, which is on disk when it ends.
async fn insert(database: &Database, bodies: Vec<String>) -> Result<Duration> {
    if database.is_sqlite() {
        let mut connection = SqliteConnection::connect(&database.url).await?;
        let insert = format!("INSERT INTO users VALUES {}", vec!["(?)"; bodies.len()].join(","));
        let start = Instant::now();
        let insert = bodies.into_iter().fold(query(AssertSqlSafe(insert)), |q, body| q.bind(body));
        insert.execute(&mut connection).await?;
        let elapsed = start.elapsed();
        Ok(connection.close().await.map(|()| elapsed)?)
    } else {
        let mut connection = PgConnection::connect(&database.url).await?;
        let start = Instant::now();
        query("INSERT INTO users SELECT unnest($1)").bind(bodies).execute(&mut connection).await?;
        Ok(start.elapsed())
    }
}

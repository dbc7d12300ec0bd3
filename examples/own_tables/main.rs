//! SCIM on an application's own SQLite tables: `cargo run --example own_tables`.
//!
//! `users.rs` and `groups.rs` map attributes to columns and implement the handlers, and
//! `group_patch.rs` changes members without loading the group. `tour.rs` plays the client.

mod database;
mod group_patch;
mod groups;
mod members;
mod tour;
mod users;

use scim_runtime::prelude::*;
use scim_runtime::service::Identity;
use sqlx::sqlite::SqlitePoolOptions;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pool = SqlitePoolOptions::new().max_connections(1).connect("sqlite::memory:").await?;
    sqlx::raw_sql(include_str!("schema.sql")).execute(&pool).await?;

    let tokens = BearerToken::default()
        .with_token(tour::NORTH, Identity::new("client").with_tenant("north"))
        .with_token(tour::SOUTH, Identity::new("client").with_tenant("south"));
    let service = Service::builder(tokens)
        .resource(users::Users::new(pool.clone())?)
        .resource(groups::Groups::new(pool)?)
        .build()?;
    tour::run(&service).await;
    Ok(())
}

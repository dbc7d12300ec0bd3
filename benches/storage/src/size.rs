//! What a full user takes in the database, with all its indexes and with few.

use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_sqlx::{Indexes, SqlStore};

use crate::Result;
use crate::database::{Database, Engine};
use crate::users::{self, FIRST};

const USERS: usize = 2_000;
/// Of the bytes with few indexes to those of the JSON.
const HIGHEST_RATIO: f64 = 3.0;

/// Prints a table, and says whether the smaller size is low enough.
pub async fn report(engine: &Engine) -> Result<bool> {
    let json = users::full(FIRST).to_string().len() as f64;
    let (all, few) =
        (measure(engine, None).await?, measure(engine, Some(Indexes::lookups())).await?);
    println!("\n| {engine}: a user of {json} bytes | Bytes | Ratio |\n|---|---|---|");
    println!("| Every attribute indexed | {all:.0} | {:.1} |", all / json);
    println!("| `Indexes::lookups()` | {few:.0} | {:.1} |", few / json);
    Ok(few / json <= HIGHEST_RATIO)
}

async fn measure(engine: &Engine, indexes: Option<Indexes<User>>) -> Result<f64> {
    let database = Database::new(engine).await?;
    let store = SqlStore::connect(&database.url).await?;
    let store = indexes.into_iter().fold(store, SqlStore::with_indexes);
    let empty = database.bytes().await?;
    for from in (FIRST..FIRST + USERS).step_by(100) {
        let user = |number| Ok((Context::default(), serde_json::from_value(users::full(number))?));
        let batch: Result<Vec<(Context, User)>> = (from..from + 100).map(user).collect();
        for outcome in store.create_many(batch?, 1).await {
            outcome?;
        }
    }
    store.close().await;
    Ok((database.bytes().await? - empty) as f64 / USERS as f64)
}

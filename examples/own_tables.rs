//! A handler written by hand, for rows that no `Table` can describe: here each user is a join of two
//! tables. `scim_runtime::sql` still writes the filter, the order and the paging.

use scim_runtime::http::Request;
use scim_runtime::model::User;
use scim_runtime::prelude::*;
use scim_runtime::schema::AttributePath;
use scim_runtime::sql::{Column, Dialect, Encoding, Mapping, Sql};
use scim_runtime::{Error, Result};
use scim_sqlx::tables::fetch_all;
use serde_json::{Value, json};
use sqlx::sqlite::{SqlitePoolOptions, SqliteRow};
use sqlx::{Row, SqlitePool};

const TABLES: &str = "
    CREATE TABLE people (id INTEGER PRIMARY KEY, login TEXT NOT NULL);
    CREATE TABLE contracts (person INTEGER PRIMARY KEY, job TEXT, ended TEXT);
    INSERT INTO people VALUES (1, 'Wen'), (2, 'omar'), (3, 'Ines');
    INSERT INTO contracts VALUES (1, 'Pilot', NULL), (2, 'Cook', '2025-06-30'), (3, 'pilot', NULL);
";

struct Staff {
    pool: SqlitePool,
    mapping: Mapping<User>,
}

fn select(what: &str) -> Sql {
    Sql::new(Dialect::Sqlite, what)
        .push(" FROM people p JOIN contracts c ON c.person = p.id WHERE ")
}

fn user(row: SqliteRow) -> User {
    let (id, user_name, title, active) = (row.get(0), row.get(1), row.get(2), row.get(3));
    User { id, user_name, title, active, ..User::default() }
}

impl Handler<User> for Staff {
    fn attributes(&self) -> Option<Vec<AttributePath>> {
        Some(vec![User::USER_NAME.into(), User::TITLE.into(), User::ACTIVE.into()])
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<User>> {
        Ok(self.list(context, &Query::matching(User::ID.eq(id))).await?.into_resources().pop())
    }

    async fn list(&self, _: &Context, query: &Query<User>) -> Result<Page<User>> {
        let clauses = self.mapping.clauses(query)?;
        let mut snapshot = self.pool.begin().await.map_err(Error::unavailable)?;
        let count = select("SELECT count(*)").append(clauses.filter());
        let total: u32 = fetch_all(&mut *snapshot, &count).await?[0].get(0);
        let page = select("SELECT CAST(p.id AS TEXT), p.login, c.job, c.ended IS NULL");
        let rows = fetch_all(&mut *snapshot, &page.append(clauses.selection())).await?;
        Ok(clauses.page(rows, total as usize).map(user))
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pool = SqlitePoolOptions::new().max_connections(1).connect("sqlite::memory:").await?;
    sqlx::raw_sql(TABLES).execute(&pool).await?;
    let mapping =
        Mapping::builder(Dialect::Sqlite, Column::new("p.id").encoding(Encoding::Integer))
            .column(User::USER_NAME, "p.login")
            .column(User::TITLE, "c.job")
            .column(User::ACTIVE, "c.ended IS NULL")
            .build()?;
    let service = Service::builder(Open).resource(Staff { pool, mapping }).build()?;

    for (path, pointer, expected) in [
        ("/Users/2", "/active", json!(false)),
        ("/Users?filter=title+eq+%22PILOT%22+and+active+eq+true", "/totalResults", json!(2)),
        ("/Users?sortBy=userName&startIndex=2&count=1", "/Resources/0/userName", json!("omar")),
        ("/Users?filter=nickName+pr", "/scimType", json!("invalidFilter")),
    ] {
        let reply = service.handle(Request::get(path).body([])?).await;
        println!("GET {path}\n{}\n", reply.body());
        assert_eq!(serde_json::from_str::<Value>(reply.body())?.pointer(pointer), Some(&expected));
    }
    Ok(())
}

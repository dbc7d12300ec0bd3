//! What the database's constraints mean to a client.

use scim_runtime::model::User;
use scim_runtime::sql::{Dialect, Sql};
use scim_sqlx::tables::{execute, fetch_all};
use scim_tests::{Database, on_both_databases};
use serde_json::json;
use sqlx::{PgPool, Row, SqlitePool};

use crate::setup::{create, found, people, remove, replace, serve_one, users};

on_both_databases!(
    a_violation_names_the_attribute_and_no_sql,
    a_clients_text_is_only_ever_data,
    a_hand_written_statement_runs_with_its_values,
);

async fn a_violation_names_the_attribute_and_no_sql(db: &Database) {
    let script = "CREATE TABLE grades (code TEXT PRIMARY KEY);
        CREATE TABLE users (id SERIAL PRIMARY KEY, login TEXT, c_ext TEXT UNIQUE, c_nick TEXT,
            c_title VARCHAR(5) CHECK (c_title <> 'bad'), c_lang TEXT NOT NULL DEFAULT 'en',
            c_type TEXT REFERENCES grades DEFERRABLE INITIALLY DEFERRED);
        CREATE UNIQUE INDEX c_index ON users (lower(c_nick)) WHERE login <> '';
        CREATE TABLE invoices (payer INTEGER REFERENCES users)";
    create(db, script).await;
    let table = users()
        .column(User::EXTERNAL_ID, "c_ext")
        .column(User::NICK_NAME, "c_nick")
        .column(User::TITLE, "c_title")
        .column(User::LOCALE, "c_lang")
        .column(User::USER_TYPE, "c_type");
    let client = serve_one(db, table).await;
    client.create("/Users", json!({"userName": "ana", "externalId": "x", "nickName": "n"})).await;
    people(&client, &["bo"]).await;
    let before = client.get("/Users/2").await.body;
    let mut refused = vec![
        (replace("userName", "ANA"), 409, "userName:"),
        (replace("externalId", "x"), 409, "externalId:"),
        (replace("nickName", "N"), 409, "nickName:"),
        (replace("title", "bad"), 400, "title "),
        (remove("locale"), 400, "locale "),
        (
            replace("userType", "none"),
            400,
            if db.is_sqlite() { "the resource" } else { "userType " },
        ),
    ];
    if !db.is_sqlite() {
        refused.push((replace("title", "short   "), 400, "title must have at most 5"));
        refused.push((replace("nickName", "a\0b"), 400, "nickName "));
        let noise: String =
            (0..4000_u32).map(|n| n.wrapping_mul(2_654_435_761).to_string()).collect();
        refused.push((replace("externalId", noise), 400, ""));
    }
    for (operation, status, start) in refused {
        let reply = client.patch("/Users/2", operation).await;
        let detail = reply.detail();
        assert!(reply.status == status && detail.starts_with(start), "{} {detail}", reply.status);
        assert!(!detail.contains("c_") && !detail.contains("users"), "{detail}");
    }
    db.run("INSERT INTO invoices VALUES (2)").await;
    assert_eq!(client.delete("/Users/2").await.outcome(), (400, "invalidValue"));
    assert_eq!(client.get("/Users/2").await.body, before);

    db.run("ALTER TABLE users RENAME c_lang TO language").await;
    let broken = client.get("/Users/2").await;
    assert_eq!((broken.status, broken.detail()), (500, "internal error"));
}

async fn a_clients_text_is_only_ever_data(db: &Database) {
    create(db, "CREATE TABLE users (id SERIAL PRIMARY KEY, login TEXT)").await;
    let client = serve_one(db, users()).await;
    for name in ["o'brien\"; --", "{} ? $1 \\ _", "名前 🦀"] {
        people(&client, &[name]).await;
        assert_eq!(found(&client, &format!("filter=userName eq {}", json!(name))).await, name);
    }
}

async fn a_hand_written_statement_runs_with_its_values(db: &Database) {
    create(db, "CREATE TABLE t (a TEXT UNIQUE, b BIGINT, c DOUBLE PRECISION, d BOOLEAN)").await;
    macro_rules! check {
        ($pool:ty, $dialect:expr) => {{
            let pool = <$pool>::connect(&db.url).await.unwrap();
            let insert = Sql::new($dialect, "INSERT INTO t VALUES (").bind("x").push(", ").bind(7);
            let insert = insert.push(", ").bind(0.5).push(", ").bind(true).push(")");
            assert_eq!(execute(&pool, &insert).await.unwrap(), 1);
            assert_eq!(execute(&pool, &insert).await.unwrap_err().status(), 409);
            let select = Sql::new($dialect, "SELECT b FROM t WHERE d AND c = ").bind(0.5);
            assert_eq!(fetch_all(&pool, &select).await.unwrap()[0].get::<i64, _>(0), 7);
        }};
    }
    match db.is_sqlite() {
        true => check!(SqlitePool, Dialect::Sqlite),
        false => check!(PgPool, Dialect::Postgres),
    }
}

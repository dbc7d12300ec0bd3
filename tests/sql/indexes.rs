//! The databases' plans show that look-ups and cursors use ordinary indexes.

use scim_runtime::Result;
use scim_runtime::model::{Email, Meta, User};
use scim_runtime::prelude::*;
use scim_runtime::sql::{Child, Column, Dialect, Encoding, Mapping, Sql};
use scim_tests::Client;
use std::sync::{Arc, Mutex};

use crate::database::Database;

on_both_databases!(equality_uses_an_index, a_cursor_seeks_and_does_not_sort);

fn mapping(dialect: Dialect) -> Mapping<User> {
    let modified = Column::new("users.modified").encoding(Encoding::UnixSeconds).not_null();
    Mapping::builder(dialect, Column::new("users.id").encoding(Encoding::Integer))
        .column(User::USER_NAME, Column::new("users.login").folded("users.login_key"))
        .column(User::EXTERNAL_ID, "users.external_id")
        .column(User::DISPLAY_NAME, "users.shown")
        .column(User::META.get(Meta::LAST_MODIFIED), modified)
        .child(User::EMAILS, Child::table("emails", "emails.user_id", "users.id"))
        .column(
            User::EMAILS.get(Email::VALUE),
            Column::new("emails.address").folded("emails.address"),
        )
        .column(User::EMAILS.get(Email::TYPE), "emails.kind")
        .build()
        .unwrap()
}

async fn database(dialect: Dialect) -> Database {
    let (text, shown, login) = match dialect {
        Dialect::Postgres => (r#"TEXT COLLATE "en-x-icu""#, "lower(shown)", r#"TEXT COLLATE "C""#),
        _ => ("TEXT", "shown COLLATE NOCASE", "TEXT"),
    };
    let script = format!(
        "CREATE TEMP TABLE users (id INTEGER PRIMARY KEY, login TEXT, login_key {login},
            external_id {text}, shown TEXT, modified BIGINT);
        CREATE TEMP TABLE emails (user_id INTEGER, address {text}, kind {text});
        CREATE INDEX by_login ON users (login_key, id);
        CREATE INDEX by_external_id ON users (external_id);
        CREATE INDEX by_shown ON users ({shown});
        CREATE INDEX by_modified ON users (modified, id);
        CREATE INDEX by_address ON emails (address);
        CREATE INDEX by_user ON emails (user_id);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
            INSERT INTO users SELECT i, 'u' || i, 'u' || i, 'x' || i, 's' || i, i FROM n;
        INSERT INTO emails SELECT id, login || '@example.com', 'work' FROM users;
        ANALYZE users; ANALYZE emails"
    );
    let mut database = Database::open(dialect).await;
    database.script(&script).await;
    if dialect == Dialect::Postgres {
        // At the default cost, that of a spinning disk, scanning so small a table is cheaper.
        database.script("SET random_page_cost = 1.1").await;
    }
    database
}

async fn plan(database: &mut Database, dialect: Dialect, selection: &Sql) -> String {
    let explain = if dialect == Dialect::Sqlite { "EXPLAIN QUERY PLAN" } else { "EXPLAIN" };
    let sql = Sql::new(dialect, explain).push(" SELECT * FROM users WHERE ").append(selection);
    let plan = database.texts(&sql).await.join("\n");
    let seeks = plan.contains("SEARCH") || plan.contains("Index Cond");
    assert!(seeks && !plan.contains("SCAN") && !plan.contains("Seq Scan"), "{selection:?}: {plan}");
    plan
}

async fn equality_uses_an_index(dialect: Dialect) {
    let mut database = database(dialect).await;
    let primary_key = if dialect == Dialect::Sqlite { "PRIMARY KEY" } else { "users_pkey" };
    let many: Vec<_> = (0..120).map(|number| format!(r#"userName eq "u{number}""#)).collect();
    for (filter, index) in [
        (r#"id eq "7""#, primary_key),
        (r#"userName eq "U7""#, "by_login"),
        (&many.join(" or "), "by_login"),
        (r#"userName sw "U777""#, "by_login"),
        (r#"externalId eq "x7" or externalId eq "x8""#, "by_external_id"),
        (r#"displayName eq "S7" or displayName eq "S8""#, "by_shown"),
        (r#"meta.lastModified eq "1970-01-01T01:00:07+01:00""#, "by_modified"),
        (r#"emails eq "u7@example.com""#, "by_address"),
        (r#"emails[type eq "work"].value eq "u7@example.com""#, "by_address"),
        (r#"id eq "7" and emails[type eq "work"]"#, "by_user"),
    ] {
        let clauses = mapping(dialect).clauses(&Query::matching(filter.parse().unwrap())).unwrap();
        let plan = plan(&mut database, dialect, &clauses.selection()).await;
        assert!(plan.contains(index), "{filter}: {plan}");
    }
}

/// Keeps the last query, and always has one user and more to come.
#[derive(Clone, Default)]
struct Recorder(Arc<Mutex<Option<Query<User>>>>);

impl Handler<User> for Recorder {
    async fn list(&self, _: &Context, query: &Query<User>) -> Result<Page<User>> {
        *self.0.lock().unwrap() = Some(query.clone());
        let meta = Some(Meta { last_modified: DateTime::from_unix(2500, 0), ..Meta::default() });
        let user =
            User { id: Some("2500".into()), user_name: "u2500".into(), meta, ..User::default() };
        Ok(Page::new(vec![user], 5000))
    }
}

async fn a_cursor_seeks_and_does_not_sort(dialect: Dialect) {
    let (mut database, recorder) = (database(dialect).await, Recorder::default());
    let client = Client::new(Service::builder(Open).resource(recorder.clone()).build().unwrap());
    for order in ["", "sortBy=userName", "sortBy=meta.lastModified&sortOrder=descending"] {
        let first = client.get(&format!("/Users?{order}&count=1&cursor=")).await;
        let cursor = first.body["nextCursor"].as_str().unwrap();
        client.get(&format!("/Users?{order}&count=1&cursor={cursor}")).await;
        let query = recorder.0.lock().unwrap().take().unwrap();
        let selection = mapping(dialect).clauses(&query).unwrap().selection();
        let plan = plan(&mut database, dialect, &selection).await;
        assert!(!plan.contains("TEMP B-TREE") && !plan.contains("Sort"), "{order}: {plan}");
    }
}

//! Whole lists in tables of their own.

use scim_runtime::model::{Email, PhoneNumber, Role, User};
use scim_sqlx::tables::ChildTable;
use scim_tests::{Client, Database, on_both_databases};
use serde_json::{Value, json};

use crate::setup::{add, create, each, found, people, remove, replace, serve_one, users};

on_both_databases!(
    an_element_keeps_its_row_while_it_keeps_its_value,
    order_and_primary_change_under_unique_indexes,
    lists_share_a_table_that_has_no_key,
    roles_that_name_nothing_replace_no_real_ones,
);

async fn with_emails(db: &Database) -> Client {
    let script = "CREATE TABLE users (id SERIAL PRIMARY KEY, login TEXT);
        CREATE TABLE emails (id SERIAL PRIMARY KEY, owner INTEGER NOT NULL REFERENCES users,
            n INTEGER NOT NULL, address TEXT NOT NULL UNIQUE, kind TEXT NOT NULL DEFAULT 'work',
            main BOOLEAN NOT NULL, verified BOOLEAN NOT NULL DEFAULT FALSE, UNIQUE (owner, n));
        CREATE UNIQUE INDEX one_main ON emails (owner) WHERE main";
    create(db, script).await;
    let emails = ChildTable::new("emails", "owner")
        .position("n")
        .column(Email::VALUE, "address")
        .column(Email::TYPE, "kind")
        .column(Email::PRIMARY, "main");
    serve_one(db, users().child(User::EMAILS, emails)).await
}

fn user(emails: Value) -> Value {
    json!({"userName": "ana", "emails": emails})
}

async fn an_element_keeps_its_row_while_it_keeps_its_value(db: &Database) {
    let client = with_emails(db).await;
    let sent = user(json!([{"value": "a"}, {"value": "b"}, {"value": "c"}]));
    let created = client.post("/Users", sent.clone()).await.body;
    db.run("UPDATE emails SET verified = TRUE").await;
    assert_eq!(client.put("/Users/1", sent).await.body, created);
    client.patch("/Users/1", replace("emails[value eq \"a\"].type", "home")).await;
    client.patch("/Users/1", replace("emails[value eq \"b\"].value", "d")).await;
    assert_eq!(db.texts("SELECT address FROM emails WHERE verified ORDER BY n").await, ["a", "c"]);
    assert_eq!(found(&client, "filter=emails[type eq \"home\" and value eq \"A\"]").await, "ana");

    let taken = json!({"userName": "bo", "emails": [{"value": "d"}]});
    assert_eq!(
        client.post("/Users", taken).await.detail(),
        "emails.value: this value is already taken"
    );
    assert_eq!(found(&client, "").await, "ana");
    assert_eq!(client.delete("/Users/1").await.status, 204);
    assert!(db.texts("SELECT address FROM emails").await.is_empty());
}

async fn order_and_primary_change_under_unique_indexes(db: &Database) {
    let client = with_emails(db).await;
    people(&client, &["ana"]).await;
    for order in ["a b c", "c a b", "a d c", "d", "b d a", "a b d"] {
        let email = |(index, value)| json!({"value": value, "primary": index == 0});
        let emails = order.split(' ').enumerate().map(email).collect();
        let reply = client.put("/Users/1", user(emails)).await;
        assert_eq!(each(&reply.body["emails"], "value"), order, "{}", reply.body);
        assert_eq!(db.texts("SELECT address FROM emails WHERE main").await, [&order[..1]]);
    }
    let many: Vec<_> = (0..450).map(|number| json!({"value": number.to_string()})).collect();
    let reply = client.patch("/Users/1", add("emails", many)).await.body;
    assert_eq!(
        (&reply["emails"][452]["value"], &reply["emails"][453]),
        (&json!("449"), &Value::Null)
    );
}

async fn lists_share_a_table_that_has_no_key(db: &Database) {
    let script = "CREATE TABLE users (id SERIAL PRIMARY KEY, login TEXT);
        CREATE TABLE contacts (owner INTEGER, sort TEXT NOT NULL, value TEXT, label TEXT)";
    create(db, script).await;
    fn contacts<T>(sort: &str) -> ChildTable<T> {
        ChildTable::new("contacts", "owner").fixed("sort", sort).only(&format!("sort = '{sort}'"))
    }
    let emails = contacts("mail").column(Email::VALUE, "value").column(Email::TYPE, "label");
    let phones = contacts("phone").column(PhoneNumber::VALUE, "value");
    let table = users().child(User::EMAILS, emails).child(User::PHONE_NUMBERS, phones);
    let client = serve_one(db, table).await;
    let same = json!([{"value": "1"}, {"value": "2"}]);
    client.create("/Users", json!({"userName": "ana", "emails": same, "phoneNumbers": same})).await;
    db.run("INSERT INTO contacts VALUES (1, 'pager', '1', NULL), (1, 'mail', NULL, NULL)").await;
    client.patch("/Users/1", replace("emails[value eq \"2\"].type", "home")).await;
    client.patch("/Users/1", remove("emails[value eq \"1\"]")).await;
    assert_eq!(found(&client, "filter=emails eq \"1\"").await, "");
    assert_eq!(found(&client, "filter=phoneNumbers eq \"1\"").await, "ana");
    let rows = "SELECT sort || coalesce(value, '') || coalesce(label, '') FROM contacts ORDER BY 1";
    assert_eq!(db.texts(rows).await, ["mail", "mail2home", "pager1", "phone1", "phone2"]);
}

async fn roles_that_name_nothing_replace_no_real_ones(db: &Database) {
    let script = "CREATE TABLE users (id SERIAL PRIMARY KEY, login TEXT);
        CREATE TABLE roles (owner INTEGER, name TEXT NOT NULL, kind TEXT)";
    create(db, script).await;
    let roles =
        ChildTable::new("roles", "owner").column(Role::VALUE, "name").column(Role::TYPE, "kind");
    let client = serve_one(db, users().child(User::ROLES, roles)).await;
    client.create("/Users", json!({"userName": "ana", "roles": [{"value": "admin"}]})).await;
    let nameless = json!({"userName": "ana", "roles": [{"type": "app"}]});
    assert_eq!(client.put("/Users/1", nameless).await.status, 400);
    for roles in [json!([{"type": "app"}]), json!([{"display": "Admin"}])] {
        assert_eq!(client.patch("/Users/1", replace("roles", roles)).await.status, 400);
    }
    assert_eq!(client.patch("/Users/1", remove("roles[display eq \"Admin\"]")).await.status, 400);
    assert_eq!(db.texts("SELECT name FROM roles").await, ["admin"]);
}

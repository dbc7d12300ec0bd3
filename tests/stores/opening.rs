//! Connecting and migrating.

use scim_runtime::store_suite::Check;
use scim_sqlx::SqlStore;
use scim_sqlx::sqlx::{PgPool, SqlitePool};
use scim_tests::Database;
use tokio::task::JoinSet;

scim_tests::on_both_databases!(
    stores_that_open_at_once_migrate_once,
    a_newer_format_is_refused_and_left_alone,
    a_pool_of_ones_own_serves,
);

const FORMATS: &str = "SELECT CAST(version AS TEXT) FROM scim_format ORDER BY version";

async fn stores_that_open_at_once_migrate_once(database: &Database) {
    let open = |database: Database| async move { database.open().await };
    (0..8).map(|_| open(database.clone())).collect::<JoinSet<_>>().join_all().await;
    assert_eq!(database.texts(FORMATS).await, ["1"]);
}

async fn a_newer_format_is_refused_and_left_alone(database: &Database) {
    database.open().await.close().await;
    database.run("INSERT INTO scim_format VALUES (99)").await;
    let refusal = SqlStore::connect(&database.url).await.unwrap_err().to_string();
    assert!(refusal.contains("format 99, from a newer release"), "{refusal}");
    assert_eq!(database.texts(FORMATS).await, ["1", "99"]);
}

async fn a_pool_of_ones_own_serves(database: &Database) {
    let store = if database.is_sqlite() {
        let pool = SqlitePool::connect(&format!("{}?mode=rwc", database.url)).await;
        SqlStore::from_sqlite(pool.unwrap()).await
    } else {
        SqlStore::from_postgres(PgPool::connect(&database.url).await.unwrap()).await
    };
    Check::ParallelMembers.run(&store.unwrap()).await;
}

#[tokio::test]
async fn a_url_that_cannot_be_opened_is_explained_without_its_password() {
    let folder = tempfile::tempdir().unwrap();
    let text_file = folder.path().join("notes.txt");
    std::fs::write(&text_file, "not a database\n".repeat(50)).unwrap();
    for (url, explanation) in [
        ("mysql://app:hunter2@127.0.0.1/scim".into(), "must be sqlite:PATH or postgres://"),
        ("postgres://app:hunter2@127.0.0.1:port/scim".into(), "invalid port"),
        ("sqlite:".into(), "names no file"),
        (format!("sqlite:{}/missing/scim.db", folder.path().display()), "unable to open"),
        (format!("sqlite:{}", text_file.display()), "not a database"),
    ] {
        let refusal = format!("{:?}", SqlStore::connect(&url).await.unwrap_err());
        assert!(refusal.contains(explanation) && !refusal.contains("hunter2"), "{url}: {refusal}");
    }
    assert!(std::fs::read_to_string(text_file).unwrap().starts_with("not a database"));
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn a_wrong_password_is_explained_and_not_repeated() {
    let url = Database::postgres().await.url.replacen('@', "hunter2@", 1);
    let refusal = SqlStore::connect(&url).await.unwrap_err().to_string();
    assert!(refusal.contains("authentication failed") && !refusal.contains("hunter2"), "{refusal}");
}

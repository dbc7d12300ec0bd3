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
    assert_eq!(database.texts(FORMATS).await, ["1", "2"]);
}

async fn a_newer_format_is_refused_and_left_alone(database: &Database) {
    database.open().await.close().await;
    database.run("INSERT INTO scim_format VALUES (99)").await;
    let refusal = SqlStore::connect(&database.url).await.unwrap_err().to_string();
    assert!(refusal.contains("format 99, from a newer release"), "{refusal}");
    assert_eq!(database.texts(FORMATS).await, ["1", "2", "99"]);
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
        ("postgres://app:hunter2@127.0.0.1/scim?max-connections=0".into(), "from 1 to"),
        ("sqlite:".into(), "names no file"),
        ("sqlite:?mode=rwc".into(), "names no file"),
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

#[tokio::test]
async fn an_unknown_parameter_is_logged_without_its_value() {
    use tracing_subscriber::util::SubscriberInitExt;
    let log = tempfile::NamedTempFile::new().unwrap();
    let _listening = tracing_subscriber::fmt().with_writer(log.reopen().unwrap()).set_default();
    // Its last parameter keeps it from being tried.
    let url = "postgres://app@127.0.0.1/scim?sslpassword=hunter2&hunter2&sslmode=none";
    assert!(SqlStore::connect(url).await.unwrap_err().to_string().contains("ssl_mode"));
    let log = std::fs::read_to_string(log).unwrap();
    assert!(log.contains("sslpassword") && !log.contains("hunter2"), "{log}");
}

#[tokio::test]
async fn a_mode_that_does_not_create_leaves_a_missing_file_missing() {
    let database = Database::sqlite().await;
    for mode in ["rw", "ro"] {
        let refusal = SqlStore::connect(&format!("{}?mode={mode}", database.url)).await;
        assert!(refusal.unwrap_err().to_string().contains("unable to open"));
        assert!(!std::fs::exists(database.url.strip_prefix("sqlite:").unwrap()).unwrap());
    }
    database.open().await.close().await;
    SqlStore::connect(&format!("{}?max-connections=2&mode=rw", database.url)).await.unwrap();
}

#[cfg(unix)]
#[tokio::test]
async fn a_new_file_is_private_and_an_old_one_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;
    let database = Database::sqlite().await;
    let file = database.url.strip_prefix("sqlite:").unwrap();
    let mode =
        |end| std::fs::metadata(format!("{file}{end}")).unwrap().permissions().mode() & 0o777;
    let store = database.open().await;
    assert_eq!(["", "-wal", "-shm"].map(mode), [0o600; 3]);
    store.close().await;
    std::fs::set_permissions(file, PermissionsExt::from_mode(0o640)).unwrap();
    database.open().await;
    assert_eq!(mode(""), 0o640);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn a_first_schema_that_is_missing_is_not_passed_over() {
    let database = Database::postgres().await;
    database.open().await;
    let with_first = |first| database.url.replace("path%3D", &format!("path%3D{first},"));
    for first in ["staging", "%22a,b%22", "%22$user%22,staging"] {
        let refusal = SqlStore::connect(&with_first(first)).await.unwrap_err().to_string();
        assert!(refusal.contains("first schema of the search_path"), "{refusal}");
    }
    SqlStore::connect(&with_first("%22$user%22")).await.unwrap();
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn a_store_later_in_the_search_path_is_not_served() {
    let (staging, public) = (Database::postgres().await, Database::postgres().await);
    let user = serde_json::json!({"userName": "ana"});
    crate::directory(&public.open().await).create("/Users", user).await;
    let later = public.texts("SELECT CAST(current_schema() AS TEXT)").await.concat();
    let store = SqlStore::connect(&format!("{},{later}", staging.url)).await.unwrap();
    assert_eq!(crate::directory(&store).get("/Users").await.body["totalResults"], 0);
}

//! PgBouncer in transaction mode, where each transaction may get another session.

use scim_runtime::store_suite::Check;
use scim_sqlx::SqlStore;
use scim_sqlx::sqlx::{self, PgPool, Row};
use scim_tests::Database;

use super::{parallel_gets, user_path};
use crate::directory;

const STOCK: &str = "SCIM_TEST_PGBOUNCER_URL";
const LENIENT: &str = "SCIM_TEST_LENIENT_PGBOUNCER_URL";

/// The URL of a new database. PgBouncer passes no `search_path` on, so a schema would not do.
async fn pooled(by: &str) -> String {
    let name = format!("test_{}", uuid::Uuid::now_v7().simple());
    Database::postgres().await.run(&format!("CREATE DATABASE {name}")).await;
    let url = std::env::var(by).expect("run under .ci/postgres");
    format!("{}/{name}", url.rsplit_once('/').unwrap().0)
}

async fn application_pool(url: &str) -> PgPool {
    let options: sqlx::postgres::PgConnectOptions = url.parse().unwrap();
    PgPool::connect_with(options.extra_float_digits(None)).await.unwrap()
}

#[tokio::test]
#[ignore = "needs PgBouncer: run under .ci/postgres"]
async fn every_check_passes() {
    let url = pooled(STOCK).await;
    let application = application_pool(&url).await;
    for check in Check::all() {
        let store = SqlStore::connect(&format!("{url}?statement-cache-capacity=0")).await.unwrap();
        check.run(&store).await;
        store.close().await;
        let empty = "DROP SCHEMA public CASCADE; CREATE SCHEMA public";
        sqlx::raw_sql(empty).execute(&application).await.unwrap();
    }
}

#[tokio::test]
#[ignore = "needs PgBouncer: run under .ci/postgres"]
async fn a_pooler_is_noticed_and_its_sessions_are_left_as_they_were() {
    serves_and_leaves_nothing(pooled(STOCK).await).await;
    serves_and_leaves_nothing(pooled(LENIENT).await).await;
}

async fn serves_and_leaves_nothing(url: String) {
    let application = application_pool(&url).await;
    let own = SqlStore::connect(&url).await.unwrap();
    let lent = SqlStore::from_postgres(application.clone()).await.unwrap();
    for (store, name) in [(own, "own"), (lent, "lent")] {
        let client = directory(&store);
        let path = user_path(&client, name).await;
        assert_eq!(parallel_gets(&client, &path, 40).join_all().await, [200; 40]);
    }
    let leftovers = "SELECT count(*) + (SELECT count(*) FROM pg_prepared_statements) \
        FROM pg_settings WHERE source = 'session' AND name ~ 'enable_|timeout|jit|interval'";
    let leftovers = sqlx::raw_sql(leftovers).fetch_one(&application).await.unwrap();
    assert_eq!(leftovers.get::<i64, _>(0), 0);
}

#[tokio::test]
#[ignore = "needs PgBouncer: run under .ci/postgres"]
async fn a_search_path_that_the_pooler_drops_is_not_passed_over() {
    let url = format!("{}?options=-csearch_path%3Dstaging,public", pooled(LENIENT).await);
    let lent = SqlStore::from_postgres(application_pool(&url).await).await;
    for opened in [SqlStore::connect(&url).await, lent] {
        let refusal = opened.unwrap_err().to_string();
        assert!(refusal.contains("dropped the URL's search_path"), "{refusal}");
    }
}

//! `DateTime` in an application's own queries.

use scim_runtime::DateTime;
use scim_tests::Database;
use sqlx::{Connection, PgConnection, Row, SqliteConnection};

fn at(text: &str) -> DateTime {
    text.parse().unwrap()
}

/// In ascending order.
fn samples() -> Vec<DateTime> {
    let texts = [
        "0000-01-01T00:00:00Z",
        "1999-12-31T23:59:59.999999Z",
        "2026-01-01T09:00:00+09:00",
        "2026-01-01T00:00:00.5Z",
        "9999-12-31T23:59:59Z",
    ];
    texts.map(at).into()
}

#[tokio::test]
async fn sqlite_holds_text_that_sorts_as_the_instants_do() {
    let db = &mut SqliteConnection::connect("sqlite::memory:").await.unwrap();
    sqlx::query("CREATE TABLE t (at DATETIME)").execute(&mut *db).await.unwrap();
    for time in samples().into_iter().rev() {
        sqlx::query("INSERT INTO t VALUES (?)").bind(time).execute(&mut *db).await.unwrap();
    }
    for query in ["SELECT at FROM t ORDER BY at", "SELECT at FROM t ORDER BY julianday(at)"] {
        let read: Vec<DateTime> = sqlx::query_scalar(query).fetch_all(&mut *db).await.unwrap();
        assert_eq!(read, samples());
    }
    let row = sqlx::query("SELECT datetime(60, 'unixepoch'), 60, 'x'").fetch_one(db).await.unwrap();
    assert_eq!(row.get::<DateTime, _>(0), at("1970-01-01T00:01:00Z"));
    assert!(row.try_get::<DateTime, _>(1).is_err() && row.try_get::<DateTime, _>(2).is_err());
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn postgres_holds_a_timestamp() {
    let db = &mut PgConnection::connect(&Database::postgres().await.url).await.unwrap();
    let query = sqlx::query("SELECT $1, '2026-01-01 12:00'::timestamp, 'infinity'::timestamptz");
    let query = query.bind(samples());
    let row = query.fetch_one(&mut *db).await.unwrap();
    assert_eq!(row.get::<Vec<DateTime>, _>(0), samples());
    assert_eq!(row.get::<DateTime, _>(1), at("2026-01-01T12:00:00Z"));
    assert!(row.try_get::<DateTime, _>(2).is_err());
    let row = sqlx::query("SELECT $1 = '2000-01-01 00:59:59.123456+00'");
    let row = row.bind(at("1999-12-31T23:59:59.1234567-01:00")).fetch_one(&mut *db).await.unwrap();
    assert!(row.get::<bool, _>(0));
    let row =
        sqlx::raw_sql("SELECT '2026-01-01 12:00+02'::timestamptz").fetch_one(db).await.unwrap();
    assert_eq!(row.get::<DateTime, _>(0), at("2026-01-01T10:00:00Z"));
}

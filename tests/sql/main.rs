//! `scim_runtime::sql` on real databases. The PostgreSQL tests are ignored unless asked for:
//! `.ci/postgres cargo test -p scim-tests --test sql -- --include-ignored`.

/// Makes a test for each database out of functions that take a dialect.
macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {$(
            #[tokio::test]
            async fn $test() {
                super::$test(scim_runtime::sql::Dialect::Sqlite).await;
            }
        )*}

        mod postgres {$(
            #[tokio::test]
            #[ignore = "needs SCIM_TEST_POSTGRES_URL"]
            async fn $test() {
                super::$test(scim_runtime::sql::Dialect::Postgres).await;
            }
        )*}
    };
}

mod agreement;
mod database;
mod filters;
mod fixture;
mod indexes;
mod long_filters;
mod mapping;
mod meaning;
mod probe;
mod samples;
mod tables;

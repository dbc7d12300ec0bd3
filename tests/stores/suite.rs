//! The public store suite, on each store.

use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_runtime::store_suite::Check;
use scim_tests::Database;

#[tokio::test]
async fn memory_passes_every_check() {
    for check in Check::all() {
        check.run(&MemoryStore::new()).await;
    }
}

#[tokio::test]
async fn sqlite_passes_every_check() {
    for check in Check::all() {
        let database = Database::sqlite().await;
        check.run(&database.open().await).await;
    }
}

#[tokio::test]
async fn sqlite_in_memory_passes_every_check() {
    for check in Check::all() {
        check.run(&scim_sqlx::SqlStore::connect("sqlite::memory:").await.unwrap()).await;
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run under .ci/postgres"]
async fn postgres_passes_every_check() {
    for check in Check::all() {
        check.run(&Database::postgres().await.open().await).await;
    }
}

#[tokio::test]
#[should_panic(expected = "a stale write")]
async fn a_store_that_ignores_versions_fails() {
    #[derive(Clone)]
    struct Careless(MemoryStore);

    impl Handler<Group> for Careless {}

    impl Handler<User> for Careless {
        async fn create(&self, context: &Context, user: User) -> scim_runtime::Result<User> {
            self.0.create(context, user).await
        }

        async fn get(&self, context: &Context, id: &str) -> scim_runtime::Result<Option<User>> {
            self.0.get(context, id).await
        }

        async fn replace(
            &self,
            context: &Context,
            id: &str,
            user: User,
            _: Option<&str>,
        ) -> scim_runtime::Result<User> {
            self.0.replace(context, id, user, None).await
        }
    }

    Check::Versions.run(&Careless(MemoryStore::new())).await;
}

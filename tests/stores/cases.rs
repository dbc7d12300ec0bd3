//! The `.case` files, on each database.

use scim_tests::{Case, Database};

async fn play(case: Case, database: Database) {
    let store = database.open().await;
    case.play(&store).await;
    store.close().await;
}

mod sqlite {
    async fn play(case: super::Case) {
        super::play(case, super::Database::sqlite().await).await;
    }

    scim_tests::case_tests!(play);
}

mod postgres {
    async fn play(case: super::Case) {
        super::play(case, super::Database::postgres().await).await;
    }

    scim_tests::case_tests!(
        #[ignore = "needs PostgreSQL: run under .ci/postgres"]
        play
    );
}

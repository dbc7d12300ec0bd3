//! Queries that an application builds for itself.

use scim_runtime::model::User;
use scim_runtime::prelude::*;

async fn store() -> MemoryStore {
    let store = MemoryStore::new();
    for name in ["c", "A", "e", "b", "D"] {
        let user = User { user_name: name.into(), ..User::default() };
        store.create(&Context::default(), user).await.unwrap();
    }
    store
}

fn names(page: &Page<User>) -> String {
    page.resources().iter().map(|user| &*user.user_name).collect()
}

#[tokio::test]
async fn a_query_is_sorted_and_paged_in_any_order_of_calls() {
    let store = store().await;
    for (query, expected) in [
        (Query::all().sorted_by(User::USER_NAME), "AbcDe"),
        (Query::all().descending(), "DbeAc"),
        (Query::all().descending().with_limit(2).sorted_by(User::USER_NAME).with_offset(1), "Dc"),
        (Query::matching(User::USER_NAME.gt("b")).sorted_by(User::USER_NAME).descending(), "eDc"),
        (Query::all().with_offset(usize::MAX).with_limit(usize::MAX), ""),
    ] {
        assert_eq!(names(&store.list(&Context::default(), &query).await.unwrap()), expected);
    }
}

#[tokio::test]
async fn the_next_page_stays_right_while_resources_go() {
    let (store, context, mut seen) = (store().await, Context::default(), String::new());
    let mut next = Some(Query::all().sorted_by(User::USER_NAME).with_limit(2));
    while let Some(query) = next {
        let page = store.list(&context, &query).await.unwrap();
        seen += &names(&page);
        let first = page.resources()[0].id().unwrap();
        Handler::<User>::delete(&store, &context, first, None).await.unwrap();
        next = query.next(&page);
    }
    assert_eq!(seen, "AbcDe");
}

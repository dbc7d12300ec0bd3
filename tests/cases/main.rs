//! The `.case` files of this folder, on the in-memory store.

use scim_runtime::MemoryStore;
use scim_tests::Case;

async fn in_memory(case: Case) {
    case.play(&MemoryStore::new()).await;
}

scim_tests::case_tests!(in_memory);

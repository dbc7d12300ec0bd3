//! `Send`, `Sync` and `Debug` are part of the API, and a private field can take them away unseen.
//! These tests fail by not compiling.

use std::fmt::Debug;

use scim_runtime::http::Request;
use scim_runtime::model::{Member, User, UserPatch};
use scim_runtime::prelude::*;
use scim_runtime::{bulk, filter, message, patch, query, schema, service, sql, typed};
use scim_sqlx::{OpenError, SqlStore};

macro_rules! implement {
    ($check:ident: $($type:ty),* $(,)?) => { $($check::<$type>();)* };
}

fn shared<T: Send + Sync + Debug>() {}
fn moved<T: Send + Debug>() {}
fn boxed_error<T: std::error::Error + Send + Sync + 'static>() {}

#[test]
fn values_can_be_shared_between_threads_and_printed() {
    implement!(shared:
        Rules, scim_runtime::Limits, scim_runtime::Workaround, scim_runtime::SchemaDocument,
        Binary, DateTime, Password, User, UserPatch, ListChange<Member>, Report<'_, User>,
        Filter<User>, filter::Expr, Patch<User>, patch::Operation, patch::Applied,
        typed::Edit<User>, Projection<User>, Query<User>, Page<User>, query::SearchRequest,
        schema::Descriptor, schema::AttributePath, bulk::BulkRequest, bulk::Plan,
        message::BulkResponse, message::ListResponse<User>,
        sql::Mapping<User>, sql::MappingBuilder<User>, sql::Clauses, sql::Sql,
        Service, Context, Features, BearerToken, Proposal<'_, User>,
        service::Capabilities, service::Identity, service::Registration, MemoryStore, SqlStore,
    );
}

#[test]
fn builders_and_visitors_can_be_held_across_an_await() {
    implement!(moved: service::ServiceBuilder, Endpoint<User>, Visitor<User>);
}

#[test]
fn errors_fit_a_boxed_error() {
    implement!(boxed_error: scim_runtime::Error, service::BuildError, sql::MappingError, OpenError);
}

#[tokio::test]
async fn a_store_can_be_opened_and_served_in_a_spawned_task() {
    let task = tokio::spawn(async {
        let store = SqlStore::connect("sqlite::memory:").await.unwrap();
        let service = Service::builder(Open).resource::<User>(store.clone()).build().unwrap();
        store.reindex().await.unwrap();
        let reply = service.handle(Request::get("/Users").body("").unwrap()).await;
        store.close().await;
        reply.status()
    });
    assert_eq!(task.await.unwrap(), 200);
}

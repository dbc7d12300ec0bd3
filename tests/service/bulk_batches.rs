//! Which operations of a bulk request reach a handler together.

use std::any::Any;
use std::sync::{Arc, Mutex};

use scim_runtime::Result;
use scim_runtime::model::{Group, User};
use scim_runtime::prelude::*;
use scim_tests::{Client, Reply};
use serde_json::{Value, json};

use crate::setup::serve;

/// Notes the size of each call. It fails as the name of a batch's first resource says.
#[derive(Clone, Default)]
struct Batching {
    store: MemoryStore,
    sizes: Arc<Mutex<Vec<usize>>>,
}

impl<R: ScimResource> Handler<R> for Batching {
    fn wrapped(&self) -> Option<&impl Handler<R>> {
        Some(&self.store)
    }

    fn batch_size(&self) -> usize {
        3
    }

    async fn create(&self, context: &Context, resource: R) -> Result<R> {
        self.sizes.lock().unwrap().push(1);
        self.store.create(context, resource).await
    }

    async fn create_many(&self, batch: Vec<(Context, R)>, most: usize) -> Vec<Result<R>> {
        self.sizes.lock().unwrap().push(batch.len());
        let first = (&batch[0].1 as &dyn Any).downcast_ref::<User>().map_or("", |it| &it.user_name);
        assert_ne!(first, "panic");
        let answered = if first == "forget" { 1 } else { batch.len() };
        self.store.create_many(batch.into_iter().take(answered).collect(), most).await
    }
}

fn users(names: &[&str]) -> Vec<Value> {
    let post = |(n, name)| json!({"method": "POST", "path": "/Users", "bulkId": format!("u{n}"), "data": {"userName": name}});
    names.iter().enumerate().map(post).collect()
}

fn statuses(reply: &Reply) -> String {
    let results = reply.body["Operations"].as_array().unwrap().iter();
    results.map(|result| result["status"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

fn serving(users: Endpoint<User>, groups: &Batching) -> Client {
    serve(Service::builder(Open).endpoint(users).resource::<Group>(groups.clone()))
}

#[tokio::test]
async fn a_batch_ends_at_its_size_at_another_type_and_at_a_reference_into_it() {
    let handler = Batching::default();
    let client = serving(Endpoint::new(Arc::new(handler.clone())), &handler);
    let group = |name: &str, member: &str| {
        let data = json!({"displayName": name, "members": [{"value": format!("bulkId:{member}")}]});
        json!({"method": "POST", "path": "/Groups", "bulkId": name, "data": data})
    };
    let mut operations = users(&["a", "b", "A", "c", "d"]);
    operations.extend([group("g", "u0"), group("h", "u1"), group("i", "h")]);
    let reply = client.bulk(operations.into()).await;
    assert_eq!(statuses(&reply), "201 201 409 201 201 201 201 201");
    assert_eq!(*handler.sizes.lock().unwrap(), [3, 2, 2, 1]);
}

#[tokio::test]
async fn nothing_is_stored_after_the_last_failure_that_is_allowed() {
    for (names, limit, expected) in [
        (["a", "A", "b"], 1, "201 409"),
        (["a", "", "b"], 1, "201 400"),
        (["a", "A", ""], 1, "201 409"),
    ] {
        let handler = Batching::default();
        let client = serving(Endpoint::new(handler.clone()), &handler);
        let request = json!({"failOnErrors": limit, "Operations": users(&names)});
        assert_eq!(statuses(&client.post("/Bulk", request).await), expected);
        assert_eq!(client.get("/Users").await.body["totalResults"], 1);
    }
}

#[tokio::test]
async fn a_faulty_handler_fails_only_what_it_did_not_answer() {
    let handler = Batching::default();
    let client = serving(Endpoint::new(handler.clone()), &handler);
    let reply = client.bulk(users(&["panic", "", "a", "forget", "b", "c", "d"]).into()).await;
    assert_eq!(statuses(&reply), "500 400 500 201 500 500 201");
}

#[tokio::test]
async fn a_wrapper_sees_each_creation() {
    struct Refusing(Batching);

    impl Handler<User> for Refusing {
        fn wrapped(&self) -> Option<&impl Handler<User>> {
            Some(&self.0)
        }

        async fn create(&self, _: &Context, _: User) -> Result<User> {
            Err(scim_runtime::Error::forbidden("no"))
        }
    }

    let handler = Batching::default();
    let wrapper = Arc::new(Refusing(handler.clone()));
    let client = serving(Endpoint::new(Arc::clone(&wrapper)), &handler);
    assert_eq!(statuses(&client.bulk(users(&["a", "b"]).into()).await), "403 403");
    let direct = wrapper.create_many(vec![(Context::default(), User::default()); 3], 2).await;
    assert_eq!(direct.iter().map(Result::is_err).collect::<Vec<_>>(), [true; 2]);
    assert!(handler.sizes.lock().unwrap().is_empty());
}

#[tokio::test]
async fn a_validator_that_counts_seats_finds_the_earlier_ones_stored() {
    struct TwoSeats(MemoryStore);

    impl Validator<User> for TwoSeats {
        async fn validate(
            &self,
            context: &Context,
            _: Proposal<'_, User>,
            report: &mut Report<'_, User>,
        ) -> Result<()> {
            if self.0.list(context, &Query::<User>::all()).await?.total() >= 2 {
                report.error_at(User::USER_NAME, "no seat is free");
            }
            Ok(())
        }
    }

    let handler = Batching::default();
    let seats = TwoSeats(handler.store.clone());
    let client = serving(Endpoint::new(handler.clone()).validator(seats), &handler);
    assert_eq!(statuses(&client.bulk(users(&["a", "b", "c"]).into()).await), "201 201 400");
}

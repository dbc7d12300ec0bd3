//! What goes on when a client hangs up, and large bodies taking turns.

use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{self, Poll, Waker};

use axum::body::{Body, Bytes};
use http_body::Frame;
use scim_runtime::Result;
use scim_runtime::http::Request;
use scim_runtime::model::Group;
use scim_runtime::prelude::*;
use scim_runtime::service::{Capabilities, Identity, Observation};
use scim_tests::bulk_request;
use serde_json::json;
use tokio::sync::{Semaphore, mpsc};
use tower_service::Service as _;

use crate::setup::bulk_post;

/// Tells of each call, and then waits for a permit.
struct Gated(Arc<Semaphore>, mpsc::UnboundedSender<String>);

impl Handler<Group> for Gated {
    async fn create(&self, _: &Context, group: Group) -> Result<Group> {
        self.1.send(group.display_name.clone()).unwrap();
        self.0.acquire().await.unwrap().forget();
        Ok(Group { id: Some("1".into()), ..group })
    }

    async fn list(&self, _: &Context, _: &Query<Group>) -> Result<Page<Group>> {
        let _held = Arc::clone(&self.0);
        std::future::pending().await
    }
}

/// A service on which 1,000 bytes are large, its gate, and the names and statuses that it tells of.
fn gated() -> (Service, Arc<Semaphore>, mpsc::UnboundedReceiver<String>) {
    let (gate, (tell, told)) = (Arc::new(Semaphore::new(0)), mpsc::unbounded_channel());
    let handler = Gated(Arc::clone(&gate), tell.clone());
    let observer = move |seen: &Observation<'_>| tell.send(seen.status().as_str().into()).unwrap();
    let tokens = BearerToken::new("a").with_token("b", Identity::new("b").with_tenant("b"));
    let builder = Service::builder(tokens).large_body_bytes(1000).observer(observer);
    (builder.resource(handler).build().unwrap(), gate, told)
}

fn post<B>(token: &str, path: &str, body: B) -> Request<B> {
    Request::post(path).header("authorization", format!("Bearer {token}")).body(body).unwrap()
}

fn group(name: &str, padding: usize) -> String {
    format!("{}{}", " ".repeat(padding), json!({"displayName": name}))
}

fn is_waiting(future: Pin<&mut impl Future>) -> bool {
    future.poll(&mut task::Context::from_waker(Waker::noop())).is_pending()
}

#[tokio::test]
async fn a_write_and_the_rest_of_a_bulk_request_run_to_their_end() {
    let (mut service, gate, mut told) = gated();
    assert!(is_waiting(pin!(service.handle(post("a", "/Groups", group("direct", 0))))));
    gate.add_permits(1);
    assert_eq!([told.recv().await.unwrap(), told.recv().await.unwrap()], ["direct", "201"]);

    let operations =
        ["x", "y"].map(|name| bulk_post(name, "/Groups", json!({"displayName": name})));
    let bulk = bulk_request(operations.to_vec().into()).to_string();
    assert!(is_waiting(pin!(service.call(post("a", "/Bulk", Body::from(bulk))))));
    gate.add_permits(2);
    let mut all = Vec::new();
    while all.len() < 4 {
        all.extend(told.recv().await);
    }
    all.sort();
    assert_eq!(all, ["201", "201", "x", "y"]);
}

#[test]
fn a_write_ends_without_tokio_too() {
    let (service, gate, mut told) = gated();
    assert!(is_waiting(pin!(service.handle(post("a", "/Groups", group("g", 0))))));
    gate.add_permits(1);
    assert_eq!([told.blocking_recv().unwrap(), told.blocking_recv().unwrap()], ["g", "201"]);
}

#[tokio::test]
async fn a_search_is_cancelled() {
    let (mut service, gate, _told) = gated();
    for path in ["/Groups/.search", "/.search"] {
        let mut search = service.call(post("a", path, Body::from("{}")));
        assert!(is_waiting(Pin::new(&mut search)));
        assert_eq!(Arc::strong_count(&gate), 3);
        drop(search);
        assert_eq!(Arc::strong_count(&gate), 2);
    }
}

#[tokio::test]
async fn large_bodies_take_turns_tenant_by_tenant_and_small_ones_pass() {
    let (mut service, gate, mut told) = gated();
    let sent = [("a", "a1", 1000), ("a", "a2", 1000), ("b", "b1", 1000), ("a", "small", 0)];
    let mut requests = sent.map(|(token, name, padding)| {
        service.call(post(token, "/Groups", Body::from(group(name, padding))))
    });
    let mut heard = || {
        requests.iter_mut().for_each(|request| {
            if !is_waiting(Pin::new(request)) {
                *request = Box::pin(std::future::pending());
            }
        });
        std::iter::from_fn(|| told.try_recv().ok()).filter(|name| name != "201").collect::<Vec<_>>()
    };
    assert_eq!(heard(), ["a1", "small"]);
    gate.add_permits(2);
    assert_eq!([heard(), heard()].concat(), ["b1"]);
    gate.add_permits(2);
    assert_eq!([heard(), heard()].concat(), ["a2"]);
}

/// A body that arrives as the test sends it.
struct Trickle(mpsc::UnboundedReceiver<String>);

impl http_body::Body for Trickle {
    type Data = Bytes;
    type Error = ();

    fn poll_frame(
        mut self: Pin<&mut Self>,
        task: &mut task::Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, ()>>> {
        self.0.poll_recv(task).map(|text| Some(Ok(Frame::data(text?.into()))))
    }
}

#[tokio::test]
async fn a_sender_that_stalls_loses_its_turn_but_not_its_request() {
    let (mut service, gate, _told) = gated();
    gate.add_permits(2);
    let (send, arriving) = mpsc::unbounded_channel();
    send.send(" ".repeat(100_000)).unwrap();
    let mut slow = service.call(post("a", "/Groups", Trickle(arriving)));
    assert!(is_waiting(Pin::new(&mut slow)));
    let quick = service.call(post("a", "/Groups", Body::from(group("quick", 100_000))));
    assert_eq!(quick.await.unwrap().status(), 201);
    send.send(group("slow", 0)).unwrap();
    drop(send);
    assert_eq!(slow.await.unwrap().status(), 201);
}

#[tokio::test]
async fn the_body_of_a_stranger_is_not_awaited() {
    let public = Capabilities::default().with_public_config(true);
    let mut service = Service::builder(BearerToken::new("a")).capabilities(public).build().unwrap();
    let (_send, arriving) = mpsc::unbounded_channel();
    let request = Request::get("/ServiceProviderConfig").body(Trickle(arriving)).unwrap();
    assert!(!is_waiting(pin!(service.call(request))));
}

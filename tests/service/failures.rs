//! A panic in the application's code fails one operation and nothing else.

use scim_runtime::http::request::Parts;
use scim_runtime::prelude::*;
use scim_runtime::service::{Authenticator, Capabilities, Identity};
use scim_runtime::{Result, Workaround};
use scim_tests::{Client, assert_like};
use serde_json::json;

use crate::setup::{Contents, bulk_patch, bulk_post, place, replace, serve};

#[derive(Clone, ScimResource)]
#[scim(schema = "urn:example:Fuse", validate = struct_hook)]
struct Fuse {
    id: Option<String>,
    meta: Option<Meta>,
    /// The code that is to panic.
    #[scim(validate = field_hook)]
    blows: String,
    #[scim(resource_ref = Self)]
    next_ids: Vec<String>,
}

fn blow(asked: &str, here: &str) {
    assert!(asked != here, "a panic that holds a secret");
}

fn field_hook(blows: &str, _: &mut FieldReport<'_>) {
    blow(blows, "field");
}

fn struct_hook(fuse: &Fuse, _: &mut Report<'_, Fuse>) {
    blow(&fuse.blows, "struct");
}

#[derive(Clone, Default)]
struct Fragile(MemoryStore);

impl Authenticator for Fragile {
    async fn authenticate(&self, request: &Parts) -> Result<Identity> {
        blow(request.uri.path(), "/authenticator");
        Ok(Identity::default())
    }
}

impl Validator<Fuse> for Fragile {
    async fn validate(
        &self,
        _: &Context,
        proposal: Proposal<'_, Fuse>,
        _: &mut Report<'_, Fuse>,
    ) -> Result<()> {
        tokio::task::yield_now().await;
        blow(&proposal.after().unwrap().blows, "validator");
        Ok(())
    }
}

impl Handler<Fuse> for Fragile {
    async fn create(&self, context: &Context, fuse: Fuse) -> Result<Fuse> {
        blow(&fuse.blows, "handler");
        self.0.create(context, fuse).await
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<Fuse>> {
        blow(id, "handler");
        self.0.get(context, id).await
    }

    async fn replace(
        &self,
        context: &Context,
        id: &str,
        fuse: Fuse,
        version: Option<&str>,
    ) -> Result<Fuse> {
        blow(&fuse.blows, "handler");
        self.0.replace(context, id, fuse, version).await
    }
}

const PLACES: [&str; 4] = ["field", "struct", "validator", "handler"];

fn fuses(rules: Rules) -> Client {
    let endpoint = Endpoint::new(Fragile::default()).validator(Fragile::default());
    let capabilities = Capabilities::default().with_bulk_get(true);
    serve(
        Service::builder(Fragile::default())
            .rules(rules)
            .capabilities(capabilities)
            .endpoint(endpoint),
    )
}

#[tokio::test]
async fn a_panic_is_a_plain_500_and_the_resource_can_still_be_changed() {
    let client = fuses(Rules::default());
    let path = place(&client, "/Fuses", json!({"blows": "never"})).await;
    for blows in PLACES {
        let before = client.get(&path).await.body;
        for reply in [
            client.post("/Fuses", json!({"blows": blows})).await,
            client.put(&path, json!({"blows": blows})).await,
            client.patch(&path, replace("blows", blows)).await,
            client.get("/authenticator").await,
        ] {
            assert_like(&reply.body, json!({"status": "500", "detail": "internal error"}));
        }
        assert_eq!(client.get(&path).await.body, before);
        assert_eq!(client.patch(&path, replace("blows", format!("not {blows}"))).await.status, 200);
    }
}

#[tokio::test]
async fn a_panic_hides_no_other_result_of_a_bulk_request() {
    let post = |blows| bulk_post(blows, "/Fuses", json!({"blows": blows}));
    let operations = ["first"].into_iter().chain(PLACES).chain(["last"]).map(post).collect();
    let reply = fuses(Rules::default()).bulk(operations).await;
    assert_eq!(reply.each("status"), ["201", "500", "500", "500", "500", "201"]);
}

#[tokio::test]
async fn a_workaround_that_panics_while_the_request_is_planned_fails_alone() {
    let client = fuses(
        Rules::default()
            .with_workaround(Workaround::custom("fragile", |_, _| panic!("a workaround"))),
    );
    let operations = json!([
        bulk_patch("/Fuses/bulkId:f", replace("blows", "x")),
        bulk_post("f", "/Fuses", json!({"blows": "never"}))
    ]);
    assert_eq!(client.bulk(operations).await.each("status"), ["201", "500"]);
}

#[tokio::test]
async fn a_panic_on_one_child_leaves_its_siblings() {
    let client = fuses(Rules::default());
    let sibling = client.create("/Fuses", json!({"blows": "never"})).await;
    let path =
        place(&client, "/Fuses", json!({"blows": "never", "nextIds": ["handler", sibling]})).await;
    let reply = client.bulk(json!([{"method": "GET", "path": path}])).await.body;
    assert_like(
        &reply["Operations"][0]["response"]["children"],
        json!([{"status": "500"}, {"status": "200"}]),
    );
}

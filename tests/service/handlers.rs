//! What a handler is given, and what the service makes of its answers.

use scim_runtime::Result;
use scim_runtime::http::Request;
use scim_runtime::model::{Group, GroupPath, User};
use scim_runtime::prelude::*;
use scim_runtime::service::{Capabilities, Identity, ReturnResources};
use scim_tests::{Client, TOKEN, assert_like};
use serde_json::{Value, json};

use crate::features::statuses;
use crate::setup::{Contents, bulk_post, directory, replace, serve};

/// Answers with a group that has whatever id is asked for, and tells what it saw in `displayName`.
pub struct Mirror;

fn group(id: &str, display_name: String) -> Group {
    let meta = Meta { version: Some(id.to_owned()), ..Meta::default() };
    Group { id: Some(id.to_owned()), meta: Some(meta), display_name, ..Group::default() }
}

impl Handler<Group> for Mirror {
    async fn create(&self, context: &Context, new: Group) -> Result<Group> {
        let id = new.external_id.or(context.needs(Group::MEMBERS).then(|| "with-members".into()));
        Ok(Group { id, ..Group::default() })
    }

    async fn get(&self, context: &Context, id: &str) -> Result<Option<Group>> {
        let (principal, tenant) = (context.identity().principal(), context.tenant());
        let (header, extension) =
            (context.headers().get("trace"), context.extensions().get::<u8>());
        let members = context.needs(GroupPath::Members);
        Ok(Some(group(id, format!("{principal} {tenant} {header:?} {extension:?} {members}"))))
    }

    async fn list(&self, context: &Context, query: &Query<Group>) -> Result<Page<Group>> {
        let lookup = query.lookup(Group::DISPLAY_NAME);
        let mut found = group("1", format!("{lookup:?} {}", context.needs(Group::MEMBERS)));
        found.id.take_if(|_| lookup == Some("no id"));
        Ok(Page::new(vec![found.clone(), found], 2))
    }

    async fn replace(
        &self,
        _: &Context,
        id: &str,
        _: Group,
        version: Option<&str>,
    ) -> Result<Group> {
        Ok(group(id, format!("over {version:?}")))
    }
}

pub fn mirror() -> Client {
    serve(Service::builder(Open).resource(Mirror))
}

#[tokio::test]
async fn what_a_handler_leaves_out_answers_501() {
    struct Nothing;
    impl Handler<User> for Nothing {}
    assert_eq!(
        statuses(&serve(Service::builder(Open).resource(Nothing)), "/Users/any").await,
        [501; 7]
    );
    assert_eq!(mirror().delete("/Groups/any").await.status, 501);
}

#[tokio::test]
async fn the_context_has_the_principal_the_tenant_the_headers_and_the_extensions() {
    let tokens =
        BearerToken::default().with_token(TOKEN, Identity::new("sync").with_tenant("acme"));
    let service = Service::builder(tokens).resource(Mirror).build().unwrap();
    let request = Request::get("/Groups/1")
        .header("authorization", format!("Bearer {TOKEN}"))
        .header("trace", "t")
        .extension(7_u8);
    let body: Value =
        serde_json::from_str(service.handle(request.body([]).unwrap()).await.body()).unwrap();
    assert_eq!(body["displayName"], r#"sync acme Some("t") Some(7) true"#);
}

#[tokio::test]
async fn a_handler_is_told_whether_the_members_are_needed() {
    let client = mirror();
    for (query, needed) in [
        ("", true),
        ("excludedAttributes=members", false),
        ("attributes=displayName", false),
        ("attributes=displayName,members.value", true),
    ] {
        let one = client.get(&format!("/Groups/1?{query}")).await.body["displayName"].take();
        assert!(one.as_str().unwrap().ends_with(&needed.to_string()), "{query}");
        assert_eq!(
            client.get(&format!("/Groups?{query}")).await.each("displayName")[0],
            format!("None {needed}")
        );
    }
    let unchanged = client.patch("/Groups/1?excludedAttributes=members", json!([])).await.body;
    assert!(
        unchanged["displayName"].as_str().unwrap().ends_with("true"),
        "an update needs the whole resource"
    );
}

#[tokio::test]
async fn a_bulk_operation_that_returns_no_resource_needs_no_members() {
    for (policy, status) in [(ReturnResources::ByDefault, "201"), (ReturnResources::Never, "500")] {
        let builder = Service::builder(Open)
            .capabilities(Capabilities::default().with_return_resources(policy));
        let operations = json!([bulk_post("g", "/Groups", json!({"displayName": "g"}))]);
        assert_eq!(serve(builder.resource(Mirror)).bulk(operations).await.each("status"), [status]);
    }
}

#[tokio::test]
async fn a_look_up_is_picked_out_only_if_it_is_the_whole_filter() {
    for (filter, lookup) in [
        (r#"DISPLAYNAME eq "Crew""#, r#"Some("Crew")"#),
        (r#"(displayName eq "Crew")"#, r#"Some("Crew")"#),
        (r#"meta.resourceType eq "Group" and displayName eq "Crew""#, r#"Some("Crew")"#),
        (r#"displayName eq "Crew" and id pr"#, "None"),
        (r#"displayName sw "Crew""#, "None"),
        (r#"externalId eq "Crew""#, "None"),
    ] {
        assert_eq!(
            mirror().get(&format!("/Groups?filter={filter}")).await.each("displayName")[0],
            format!("{lookup} true")
        );
    }
}

#[tokio::test]
async fn the_service_completes_meta_and_hands_the_version_back_as_it_was_given() {
    let reply = mirror().patch("/Groups/v7", replace("displayName", "new")).await;
    let meta = json!({"resourceType": "Group", "location": "http://scim.test/Groups/v7", "version": "W/\"v7\""});
    assert_like(&reply.body, json!({"displayName": r#"over Some("v7")"#, "meta": meta}));
}

#[tokio::test]
async fn a_page_that_is_too_long_is_cut_and_a_resource_without_an_id_is_a_500() {
    assert_eq!(mirror().get("/Groups?count=1").await.each("id"), ["1"]);
    assert_eq!(mirror().get(r#"/Groups?filter=displayName eq "no id""#).await.status, 500);
    assert_eq!(
        mirror().post("/Groups?attributes=id", json!({"displayName": "g"})).await.status,
        500
    );
}

#[tokio::test]
async fn a_path_or_a_method_that_names_nothing_is_told_apart() {
    let client = directory();
    for (method, path, status, allowed) in [
        ("GET", "/uSeRs/", 200, None),
        ("GET", "/Shoes", 404, None),
        ("GET", "/Users/a/b", 404, None),
        ("GET", "/Users/%FF", 404, None),
        ("PUT", "/Users", 405, Some("GET, POST")),
        ("POST", "/Users/a", 405, Some("GET, PUT, PATCH, DELETE")),
        ("GET", "/Users/.search", 405, Some("POST")),
        ("DELETE", "/", 405, Some("GET")),
    ] {
        let reply = client.send(method, path, []).await;
        assert_eq!((reply.status, reply.header("allow")), (status, allowed), "{method} {path}");
    }
    let compressed = client.with("Content-Encoding", "gzip").post("/Users", json!({})).await;
    assert!(compressed.status == 415 && compressed.detail().contains("gzip"));
}

#[tokio::test]
async fn the_handle_of_a_flattened_type_asks_about_the_same_attribute() {
    #[derive(Clone, ScimResource)]
    struct Team {
        motto: Option<String>,
        #[scim(flatten)]
        group: Group,
    }
    struct Teams;
    impl Handler<Team> for Teams {
        async fn get(&self, context: &Context, id: &str) -> Result<Option<Team>> {
            let needs = [context.needs(Group::MEMBERS), context.needs(Team::MOTTO)];
            Ok(Some(Team { motto: None, group: group(id, format!("{needs:?}")) }))
        }
    }
    let client = serve(Service::builder(Open).resource(Teams));
    for (excluded, needs) in [("members", "[false, true]"), ("motto", "[true, false]")] {
        let reply = client.get(&format!("/Groups/1?excludedAttributes={excluded}")).await;
        assert_eq!(reply.body["displayName"], needs);
    }
}

#![no_main]

use scim_fuzz::{RULES, Vessel};
use scim_runtime::http::StatusCode;
use scim_runtime::message::*;
use scim_runtime::model::{Group, User};
use scim_runtime::{Error, ScimResource};

/// What is read once reads the same again, and a request made of it has nothing read-only.
fn check<R: ScimResource + PartialEq + std::fmt::Debug>(raw: &RawResource) {
    let normalized = raw.clone().normalized(R::descriptor());
    assert_eq!(normalized.clone().normalized(R::descriptor()).as_object(), normalized.as_object());
    let Ok(resource) = raw.clone().read::<R>() else { return };
    assert_eq!(from_reply::<R>(&RawResource::of(&resource).to_json()).unwrap(), resource);
    let request = RawResource::from_json(&to_request(&resource)).unwrap();
    assert!(["id", "meta", "groups", "password"].iter().all(|name| request.get(name).is_none()));
}

fn check_tree(tree: &ResourceTree) {
    tree.resource().into_iter().for_each(check::<User>);
    tree.children().iter().for_each(check_tree);
}

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let listed = ListResponse::raw_from_json(body).map(ListResponse::into_resources);
    for raw in listed.into_iter().chain(RawResource::all_from_json(body)).flatten() {
        check::<User>(&raw);
        check::<Group>(&raw);
        check::<Vessel>(&raw);
    }

    let error = Error::from_reply(StatusCode::CONFLICT, body);
    assert!(error.status() == StatusCode::CONFLICT && !error.detail().is_empty());
    let again = Error::from_reply(error.status(), &error.to_json(&RULES[0]));
    assert!(error.scim_type().is_none() || again.scim_type() == error.scim_type());

    if let Ok(response) = BulkResponse::from_json(body) {
        let again = BulkResponse::from_json(&response.to_json(&RULES[0])).unwrap();
        assert_eq!(again.results().len(), response.results().len());
        for (result, again) in response.results().iter().zip(again.results()) {
            assert_eq!(result.outcome().ok(), again.outcome().ok());
            assert_eq!(result.id(), again.id());
            result.resource().iter().for_each(check::<User>);
            result.tree().iter().for_each(check_tree);
        }
    }

    if let Ok(config) = ServiceProviderConfig::from_json(body) {
        assert_eq!(ServiceProviderConfig::from_json(&config.to_json()).unwrap(), config);
    }
});

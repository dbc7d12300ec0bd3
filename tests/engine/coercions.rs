//! Each coercion, wherever a value can stand.

use scim_runtime::prelude::*;
use scim_tests::vessel::{VESSEL, Vessel};
use scim_tests::{Client, TOKEN, patch_request};
use serde_json::{Value, json};

use crate::table::{expand, refusal, request, state, with_urns};

pub fn harbour(rules: Rules) -> Client {
    let builder = Service::builder(BearerToken::new(TOKEN)).resource::<Vessel>(MemoryStore::new());
    Client::new(builder.rules(rules).build().unwrap())
}

/// Sends the attributes in a POST, a PUT and both forms of PATCH, each alone and within bulk.
pub async fn everywhere(rules: Rules, attributes: &Value, expected: &Value) {
    let mut resource = expand(attributes);
    let by_path =
        resource.as_object().unwrap().iter().map(|(key, value)| json!(["add", key, value]));
    let by_path = request(by_path.collect());
    let by_key = request(json!([{"op": "replace", "value": resource}]));
    (resource["schemas"], resource["name"]) = (json!([VESSEL]), json!("Tern"));
    let requests =
        [("POST", &resource), ("PUT", &resource), ("PATCH", &by_path), ("PATCH", &by_key)];
    for ((method, data), in_bulk) in requests.into_iter().flat_map(|r| [(r, false), (r, true)]) {
        let client = harbour(rules.clone());
        let mut path = "/Vessels".to_owned();
        if method != "POST" {
            let id = client.create(&path, json!({"schemas": [VESSEL], "name": "Tern"})).await;
            path = format!("{path}/{id}");
        }
        let reply = if in_bulk {
            let operation = json!({"method": method, "path": path, "bulkId": "b", "data": data});
            client.bulk(json!([operation])).await.body["Operations"][0]["response"].take()
        } else {
            client.send(method, &path, data.to_string()).await.body
        };
        let outcome = match reply.get("scimType") {
            Some(scim_type) => scim_type.clone(),
            None => state(
                client.get("/Vessels?excludedAttributes=meta").await.body["Resources"][0].take(),
            ),
        };
        let mut expected = expand(expected);
        if let (Some(id), Some(members)) = (outcome.get("id"), expected.as_object_mut()) {
            members.insert("id".into(), id.clone());
        }
        assert_eq!(outcome, expected, "{method} {data}, in bulk: {in_bulk}");
    }
}

async fn coerced(attributes: Value, expected: Value) {
    everywhere(Rules::interop(), &attributes, &expected).await;
    everywhere(Rules::interop().with_coercions(false), &attributes, &json!("invalidValue")).await;
}

#[tokio::test]
async fn text_is_read_as_a_boolean() {
    coerced(json!({"insured": "False"}), json!({"insured": false})).await;
    coerced(json!({"holds": [{"sealed": "TRUE"}]}), json!({"holds": [{"sealed": true}]})).await;
    coerced(json!({"<Survey>": {"passed": "true"}}), json!({"<Survey>": {"passed": true}})).await;
}

#[tokio::test]
async fn text_is_read_as_a_number() {
    coerced(json!({"berths": "32", "channel": "12"}), json!({"berths": 32, "channel": 12})).await;
    coerced(json!({"draught": "-1.5e1"}), json!({"draught": -15.0})).await;
    coerced(
        json!({"soundings": ["9007199254740993"]}),
        json!({"soundings": [9_007_199_254_740_993_i64]}),
    )
    .await;
    coerced(json!({"engine": {"power": 9.0}}), json!({"engine": {"power": 9}})).await;
}

#[tokio::test]
async fn what_is_ambiguous_is_refused() {
    for attributes in [
        json!({"insured": "yes"}),
        json!({"insured": 1}),
        json!({"insured": ""}),
        json!({"berths": "1,5"}),
        json!({"berths": "1.5"}),
        json!({"berths": "501"}),
        json!({"channel": "16"}),
        json!({"draught": "NaN"}),
        json!({"callSign": ["A", "B"]}),
        json!({"callSign": true}),
        json!({"callSign": {"value": "A"}}),
    ] {
        everywhere(Rules::interop(), &attributes, &json!("invalidValue")).await;
    }
}

#[tokio::test]
async fn a_string_attribute_keeps_any_text_as_sent() {
    let texts = json!({"callSign": "True", "ports": ["007", " 1.50 ", "null", "[1]", "{}", ""]});
    everywhere(Rules::interop(), &texts, &texts).await;
}

#[tokio::test]
async fn an_array_of_one_is_a_single_value_and_the_reverse() {
    coerced(json!({"insured": [true]}), json!({"insured": true})).await;
    coerced(json!({"engine": [{"maker": ["M"]}]}), json!({"engine": {"maker": "M"}})).await;
    coerced(json!({"<Survey>": [{"passed": true}]}), json!({"<Survey>": {"passed": true}})).await;
    coerced(json!({"ports": "Oslo"}), json!({"ports": ["Oslo"]})).await;
    coerced(json!({"holds": {"cargo": "cod"}}), json!({"holds": [{"cargo": ["cod"]}]})).await;
}

#[tokio::test]
async fn the_first_of_several_primaries_stays() {
    let radios = |second| json!({"radios": [{"value": "a", "primary": true}, {"value": "b", "primary": second}]});
    coerced(radios(true), radios(false)).await;
    let start = json!({"radios": [{"value": "a"}, {"value": "b"}]});
    patches!([Rules::interop()]; start, [["add", "radios.primary", true]] => (radios(false)););
    patches!([Rules::rfc()]; start, [["add", "radios.primary", true]] => "invalidValue";);
}

#[tokio::test]
async fn an_extensions_attribute_needs_no_urn_where_that_is_unambiguous() {
    everywhere(Rules::interop(), &json!({"passed": true}), &json!({"<Survey>": {"passed": true}}))
        .await;
    patches!([Rules::interop()]; {}, [["add", "notes", "n"]] => "invalidPath";);
    patches!([Rules::rfc()]; {}, [["add", "passed", true]] => "invalidPath";);
    let client = harbour(Rules::interop());
    for (name, defect) in [("Tern", "b"), ("Skua", "a")] {
        client.create("/Vessels", json!({"name": name, "defects": [defect], "passed": true})).await;
    }
    let reply = client.get("/Vessels?filter=passed pr&sortBy=defects&attributes=defects").await;
    assert_eq!(reply.body["Resources"][0][with_urns("<Survey>")], json!({"defects": ["a"]}));
}

#[test]
fn schemas_may_be_missing_foreign_or_incomplete() {
    for schemas in
        [json!(null), json!([]), json!("<Vessel>"), json!(["urn:other"]), json!(["<Vessel>"])]
    {
        let body =
            expand(&json!({"schemas": schemas, "name": "Tern", "<Survey>": {"passed": true}}))
                .to_string();
        assert!(Vessel::from_json(body.as_bytes(), &Rules::interop()).unwrap().survey.is_some());
        assert_eq!(
            refusal(&Vessel::from_json(body.as_bytes(), &Rules::rfc()).unwrap_err()),
            "invalidSyntax"
        );
        let mut body = patch_request(json!([{"op": "remove", "path": "berths"}]));
        body["schemas"] = schemas;
        let read = |rules| Patch::<Vessel>::from_json(body.to_string().as_bytes(), &rules);
        assert_eq!(read(Rules::interop()).unwrap().operations().len(), 1);
        assert_eq!(refusal(&read(Rules::rfc()).unwrap_err()), "invalidSyntax");
    }
}

#[test]
fn a_filter_is_coerced_like_a_body() {
    for (sent, meant) in [
        (r#"insured eq "False""#, "insured eq false"),
        (r#"berths gt "32""#, "berths gt 32"),
        ("name eq ana@example.com", r#"name eq "ana@example.com""#),
        ("name eq 007 or name eq True", r#"name eq "007" or name eq "True""#),
        ("launched lt 2001-05-17T10:00:00+02:00", r#"launched lt "2001-05-17T10:00:00+02:00""#),
        ("radios[type eq hf]", r#"radios[type eq "hf"]"#),
        (r#"radios[type eq "hf"].value eq "a""#, r#"radios[type eq "hf" and value eq "a"]"#),
        ("radios[type pr or primary pr].value pr", "radios[(type pr or primary pr) and value pr]"),
        ("broker.value pr", "<Charter>:broker.value pr"),
    ] {
        assert_eq!(sent.parse::<Filter<Vessel>>().unwrap().to_string(), with_urns(meant));
        assert_eq!(
            refusal(&Filter::<Vessel>::parse(sent, &Rules::rfc()).unwrap_err()),
            "invalidFilter"
        );
    }
    let operation = json!(["replace", r#"radios[primary eq "True" and type eq hf].value"#, "a"]);
    patches!([Rules::interop()]; {}, [operation] => {"radios": [{"value": "a", "type": "hf", "primary": true}]};);
    patches!([Rules::rfc()]; {}, [operation] => "invalidFilter";);
}

#[tokio::test]
async fn a_query_is_coerced_in_a_url_and_in_a_search_request() {
    let client = harbour(Rules::interop());
    for name in ["Skua", "Tern"] {
        client
            .create("/Vessels", json!({"name": name, "radios": [{"type": "hf", "value": "a"}]}))
            .await;
    }
    let filter = "radios[type eq hf].value eq a";
    let search = json!({"Filter": filter, "startIndex": "2", "count": "1", "attributes": "name", "sortBy": ["name"]});
    for reply in [
        client.get(&format!("/vessels/?aadOptscim062020&FILTER={filter}&startindex=2&attributes=name&sortBy=NAME&count=")).await,
        client.post("/Vessels/.search", search.clone()).await,
        client.post("/.search", search).await,
    ] {
        assert_eq!(reply.body["totalResults"], 2, "{}", reply.body);
        assert_eq!(reply.body["Resources"][0]["name"], "Tern");
        assert_eq!(reply.body["Resources"][0].get("radios"), None);
    }
}

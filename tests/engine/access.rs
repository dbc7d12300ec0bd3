//! Requests that could do the opposite of what was meant, and values that only a store may hold.

use scim_runtime::model::{Group, Member, User};
use scim_runtime::prelude::*;
use scim_runtime::service::Context;
use scim_tests::{Client, TOKEN};
use serde_json::{Value, json};

use crate::table::{presets, read, refusal};

#[test]
fn an_add_through_a_filter_keeps_the_simple_values_that_it_selects() {
    patches! { presets();
        {"ports": ["Oslo"]}, [["add", r#"ports[value eq "Oslo"]"#, "Kiel"]] => {"ports": ["Oslo", "Kiel"]};
        {"holds": [{"cargo": ["cod"]}]}, [["add", "holds.cargo[value pr]", "oil"]] => {"holds": [{"cargo": ["cod", "oil"]}]};
        {"engine": {"maker": "M", "fuels": ["oil"]}}, [["add", "engine", null]] => {"engine": {"fuels": ["oil"]}};
    }
}

#[test]
fn a_replace_creates_an_element_only_if_it_gives_the_value() {
    patches! { [Rules::interop()];
        {}, [["replace", r#"radios[value eq "a"].primary"#, false]] => "noTarget";
        {}, [["replace", r#"radios[value eq "a"]"#, {"primary": false}]] => "noTarget";
        {}, [["replace", r#"radios[value eq "a"].value"#, "b"]] => {"radios": [{"value": "b"}]};
        {}, [["replace", r#"radios[display eq "A"].primary"#, false]] => "noTarget";
        {}, [["replace", r#"radios[display eq "A"].value"#, "a"]] => {"radios": [{"value": "a", "display": "A"}]};
        {}, [["replace", r#"crew[value eq "a"]"#, {"value": "a"}]] => "noTarget";
        {}, [["replace", "radios.value", "a"]] => {"radios": [{"value": "a"}]};
    }
    patches!([Rules::rfc()]; {}, [["replace", "radios.value", "a"]] => "same";);
}

#[test]
fn a_replace_keeps_what_its_sender_cannot_read_unless_it_says_null() {
    let locked = json!({"holds": [{"label": "aft", "lock": "1"}, {"label": "fore", "lock": "2"}]});
    patches! { presets();
        locked, [["replace", "holds", [{"label": "fore"}]]] => {"holds": [{"label": "fore", "lock": "2"}]};
        locked, [["replace", r#"holds[label eq "aft"]"#, {"label": "aft"}]] => "same";
        locked, [["replace", "holds", [{"label": "aft", "lock": null}]]] => {"holds": [{"label": "aft"}]};
        locked, [["remove", "holds"], ["add", "holds", [{"label": "aft"}]]] => {"holds": [{"label": "aft"}]};
        {"registration": {"authority": "A", "area": "coastal", "pin": "1"}}, [["replace", "registration", {"authority": "A"}]] => "same";
    }
}

#[test]
fn an_empty_password_is_not_sent() {
    patches! { presets();
        {"password": "old"}, [["replace", "password", ""]] => "same";
        {"password": "old"}, [{"op": "replace", "value": {"password": ""}}] => "same";
    }
    let read = |body: &str| User::from_json(body.as_bytes(), &Rules::default());
    assert_eq!(read(r#"{"userName": "a", "password": ""}"#).unwrap().password, None);
    assert!(read(r#"{"userName": "a", "password": "", "password": "x"}"#).is_err());
    assert!(Patch::from(User::PASSWORD.replace("")).is_empty());
}

#[derive(Debug, Clone, PartialEq, ScimResource)]
#[scim(schema = "urn:example:scim:schemas:2.0:Seat")]
struct Seat {
    id: Option<String>,
    meta: Option<Meta>,
    #[scim(default = ["guest"])]
    roles: Vec<String>,
    badges: Vec<Badge>,
}

#[derive(Debug, Clone, PartialEq, ScimComplex)]
struct Badge {
    value: Option<String>,
    display: Option<String>,
    #[scim(skip)]
    row: u32,
}

fn seat(roles: &[&str]) -> Seat {
    let badge = |(row, value): (u32, &str)| Badge { value: Some(value.into()), display: None, row };
    let roles = roles.iter().map(ToString::to_string).collect();
    Seat { id: None, meta: None, roles, badges: [(1, "a"), (2, "b")].map(badge).into() }
}

#[test]
fn a_remove_by_name_is_not_undone_by_a_default() {
    let roles_after = |start, operations| {
        let mut seat = seat(start);
        let outcome = read(&Rules::default(), operations).unwrap().apply(&mut seat);
        outcome.map_or_else(|error| refusal(&error), |_| json!(seat.roles))
    };
    let (guest, admin) =
        (json!(["remove", "roles", ["guest"]]), json!(["remove", "roles", ["admin"]]));
    assert_eq!(roles_after(&["admin"], json!([admin])), json!([]));
    assert_eq!(roles_after(&["guest"], json!([guest])), "mutability");
    assert_eq!(roles_after(&["guest"], json!([guest, ["add", "roles", ["x"]]])), json!(["x"]));
    assert_eq!(roles_after(&["admin"], json!([["remove", "roles"]])), json!(["guest"]));
}

#[test]
fn an_element_that_a_replace_sends_back_keeps_its_skipped_fields() {
    for (operation, rows) in [
        (json!(["replace", "badges", [{"value": "c"}, {"value": "b", "display": "B"}]]), [0, 2]),
        (json!(["replace", r#"badges[value eq "b"]"#, {"value": "b", "display": "B"}]), [1, 2]),
    ] {
        let mut seat = seat(&["guest"]);
        read(&Rules::default(), json!([operation])).unwrap().apply(&mut seat).unwrap();
        assert_eq!(seat.badges.iter().map(|badge| badge.row).collect::<Vec<_>>(), rows);
        assert_eq!(seat.badges[1].display.as_deref(), Some("B"));
    }
}

#[test]
fn a_new_unique_name_is_neither_blank_nor_holds_a_control_character() {
    for name in
        ["", " ", "\u{a0}\u{200b}", "\u{ad}", "\u{3164}\u{202e}", "a\nb", "a\u{7f}", "a\u{85}"]
    {
        let body = json!({"userName": name}).to_string();
        assert!(User::from_json(body.as_bytes(), &Rules::default()).is_err(), "{name:?}");
        let patch =
            read::<User>(&Rules::default(), json!([["replace", "userName", name]])).unwrap();
        assert!(patch.changes().is_err(), "{name:?}");
        assert!(patch.apply(&mut User { user_name: "ana".into(), ..User::default() }).is_err());
        let mut holder = User { user_name: name.into(), ..User::default() };
        assert!(!patch.apply(&mut holder).unwrap().changed());
    }
}

/// Holds one group that no request could have made.
struct Old(std::sync::Mutex<Group>);

impl Handler<Group> for Old {
    async fn get(&self, _: &Context, _: &str) -> scim_runtime::Result<Option<Group>> {
        Ok(Some(self.0.lock().unwrap().clone()))
    }

    async fn replace(
        &self,
        _: &Context,
        _: &str,
        group: Group,
        _: Option<&str>,
    ) -> scim_runtime::Result<Group> {
        *self.0.lock().unwrap() = group.clone();
        Ok(group)
    }
}

#[tokio::test]
async fn a_resource_that_holds_what_is_refused_stays_writable() {
    let members = json!([{"display": "Ana"}, {"value": ""}, {"value": "u1"}]);
    let members: Vec<Member> = serde_json::from_value(members).unwrap();
    let group = Group { display_name: "a\nb".into(), members, ..Group::default() };
    let endpoint = Endpoint::<Group>::new(Old(group.into())).unique(Group::DISPLAY_NAME);
    let client =
        Client::new(Service::builder(BearerToken::new(TOKEN)).endpoint(endpoint).build().unwrap());

    let mut shown = client.get("/Groups/g").await.body;
    shown["externalId"] = "e".into();
    assert_eq!(client.put("/Groups/g", shown.clone()).await.status, 200);
    let operations = json!([
        {"op": "replace", "value": {"displayName": "a\nb", "members": shown["members"]}},
        {"op": "add", "path": "members", "value": [{"value": "u2"}]},
        {"op": "remove", "path": "members[value eq \"u1\"]"},
    ]);
    let members: Value = client.patch("/Groups/g", operations).await.body["members"].take();
    assert_eq!(members, json!([{"display": "Ana"}, {"value": ""}, {"value": "u2"}]));

    shown["members"][0]["display"] = "Bo".into();
    assert_eq!(client.put("/Groups/g", shown).await.outcome(), (400, "invalidValue"));
}
